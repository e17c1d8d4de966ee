// Tickets and pins, which see that every faulting instruction completes, however few the frames.
//
// An instruction takes a ticket at its first fault, and holds it until it completes. The pages brought
// in under that ticket are pinned, so no one takes them before they have been used. But one instruction
// can need several pages, and two processes that each pinned some would wait for each other for ever.
// So the oldest ticket goes first, and when only pinned frames are left a process may take those of any
// that it outranks. The first in rank always completes, and every ticket becomes the oldest in the end.
import type { VirtualAddress } from "../../machine/page-table.ts";
import type { Kernel } from "../core/kernel.ts";
import { NPROC, PR_READY, PR_SUSP } from "../include/constants.ts";
import { nextticket, nwaiting } from "../include/globals.ts";
import type { Pid } from "../include/types.ts";
import { priorityOf, stateOf } from "../process/proctab.ts";
import { frameState, ownerOf } from "./frames.ts";
import { FR_MAPPED, frament, vment } from "./layouts.ts";

/** Milliseconds that a ready process is given to use its turn. */
const TURN_MILLISECONDS = 2;

export function ticketOf({ ram, map }: Kernel, pid: Pid): number {
  return ram.u32(map.vmtab.at(pid) + vment.vticket);
}

export function takeTicket(kernel: Kernel, pid: Pid): void {
  const { ram, map } = kernel;
  if (ticketOf(kernel, pid) === 0) ram.setI32(map.vmtab.at(pid) + vment.vticket, ram.add(nextticket, 1) || 1);
}

/** The faulting instruction has completed: this unpins all its pages at once. */
export function returnTicket({ ram, map }: Kernel, pid: Pid): void {
  ram.setU32(map.vmtab.at(pid) + vment.vticket, 0);
}

/** Gives a frame to a page of the process, and keeps it there until the process returns its ticket. */
export function pin(kernel: Kernel, frame: number, pid: Pid, page: VirtualAddress): void {
  const row = kernel.map.frametab.at(frame);
  kernel.ram.setI32(row + frament.frpid, pid);
  kernel.ram.setU32(row + frament.frpage, page);
  kernel.ram.setU32(row + frament.frticket, ticketOf(kernel, pid));
}

export function isPinned(kernel: Kernel, frame: number): boolean {
  const ticket = kernel.ram.u32(kernel.map.frametab.at(frame) + frament.frticket);
  return ticket === ticketOf(kernel, ownerOf(kernel, frame));
}

/** Whether the replacement policy may choose this frame. */
export function isEvictable(kernel: Kernel, frame: number): boolean {
  return frameState(kernel, frame) === FR_MAPPED && !isPinned(kernel, frame);
}

/** Notes that a process has just asked for a frame, or been given its page. */
export function noteActivity({ ram, map, machine }: Kernel, pid: Pid): void {
  ram.setU32(map.vmtab.at(pid) + vment.vactive, machine.timer.milliseconds);
}

/** Whether `pid` goes before `other`. The older ticket does, unless its process is kept from the CPU. */
export function outranks(kernel: Kernel, pid: Pid, other: Pid): boolean {
  if (isKeptFromCpu(kernel, pid, other)) return false;
  return isKeptFromCpu(kernel, other, pid) || ticketOf(kernel, pid) < ticketOf(kernel, other);
}

/** A process that is suspended, or that others keep from running, must not hold up a `rival` that can run. */
function isKeptFromCpu({ ram, map, machine }: Kernel, pid: Pid, rival: Pid): boolean {
  const state = stateOf(ram, pid);
  const idleFor = (machine.timer.milliseconds - ram.u32(map.vmtab.at(pid) + vment.vactive)) >>> 0;
  return (
    state === PR_SUSP ||
    (state === PR_READY && idleFor > TURN_MILLISECONDS && priorityOf(ram, pid) < priorityOf(ram, rival))
  );
}

/** Returns whether a process may take a frame now. It may not while one that outranks it is waiting for a frame. */
export function askForTurn(kernel: Kernel, pid: Pid): boolean {
  const { ram, map } = kernel;
  noteActivity(kernel, pid);
  if (ram.i32(nwaiting) === 0) return true;
  for (let other = 0; other < NPROC; other++)
    if (ram.i32(map.vmtab.at(other) + vment.vwaiting) && outranks(kernel, other, pid)) return false;
  return true;
}

export function setWaiting({ ram, map }: Kernel, pid: Pid, waiting: boolean): void {
  ram.setI32(map.vmtab.at(pid) + vment.vwaiting, Number(waiting));
  ram.add(nwaiting, waiting ? 1 : -1);
}
