// Reading and writing the process table, and the calls that do no more than that.
import type { Ram } from "../../machine/ram.ts";
import type { Kernel } from "../core/kernel.ts";
import { PR_FREE } from "../include/constants.ts";
import { currpid, proctab } from "../include/globals.ts";
import { procent } from "../include/layouts.ts";
import type { Pid, Syserr } from "../include/types.ts";

export function stateOf(ram: Ram, pid: Pid): number {
  return ram.u16(proctab.at(pid) + procent.prstate);
}

export function setState(ram: Ram, pid: Pid, state: number): void {
  ram.setU16(proctab.at(pid) + procent.prstate, state);
}

export function priorityOf(ram: Ram, pid: Pid): number {
  return ram.i16(proctab.at(pid) + procent.prprio);
}

export function isbadpid(kernel: Kernel, pid: Pid): boolean {
  return !proctab.has(pid) || stateOf(kernel.ram, pid) === PR_FREE;
}

export function noSuchProcess(kernel: Kernel, pid: Pid): Syserr {
  return kernel.refuse(`there is no process ${pid}`);
}

export function getpid(kernel: Kernel): Pid {
  return kernel.ram.i32(currpid);
}

export function getprio(kernel: Kernel, pid: Pid): number | Syserr {
  return isbadpid(kernel, pid) ? noSuchProcess(kernel, pid) : priorityOf(kernel.ram, pid);
}

/** Returns the old priority. It does not reschedule, and a ready process keeps its place in the list. */
export function chprio(kernel: Kernel, pid: Pid, priority: number): number | Syserr {
  if (isbadpid(kernel, pid)) return noSuchProcess(kernel, pid);
  const old = priorityOf(kernel.ram, pid);
  kernel.ram.setI16(proctab.at(pid) + procent.prprio, priority);
  return old & 0xffff;
}
