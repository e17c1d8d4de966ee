import { PTE_PRESENT, PTE_WRITE, type VirtualAddress } from "../../machine/page-table.ts";
import { PAGE_SIZE } from "../../machine/ram.ts";
import type { Kernel } from "../core/kernel.ts";
import { PR_PAGE } from "../include/constants.ts";
import type { Blocking, Pid } from "../include/types.ts";
import { setState, stateOf } from "../process/proctab.ts";
import { ready, resched, startDeferring, stopDeferring } from "../process/resched.ts";
import {
  addressOf,
  countTransfers,
  frameAt,
  frameState,
  isInTransit,
  ownerOf,
  pageOf,
  slotOf,
  startTransfer,
} from "./frames.ts";
import { FR_LOADING, FR_MAPPED, frament, NONE, vment } from "./layouts.ts";
import { noteActivity, pin } from "./pins.ts";

/**
 * Brings a page of the current process into a frame, from a swap slot or, if that is NONE, as zeros.
 * The process blocks while the disk works.
 */
export function* pagein(
  kernel: Kernel,
  pid: Pid,
  page: VirtualAddress,
  frame: number,
  slot: number,
): Blocking<void> {
  const { ram, map } = kernel;
  ram.setU8(map.frametab.at(frame) + frament.frstate, FR_LOADING);
  ram.setI32(map.frametab.at(frame) + frament.frslot, slot);
  pin(kernel, frame, pid, page);
  if (slot !== NONE) startTransfer(kernel, "read", frame, slot);

  // Even a page of zeros must wait if the frame's last page is still being written out.
  if (isInTransit(kernel, frame)) yield* awaitTransfer(kernel, pid, frame);
  else finishPagein(kernel, frame);
}

/** Blocks until the disk has finished with a frame. */
export function* awaitTransfer(kernel: Kernel, pid: Pid, frame: number): Blocking<void> {
  const { ram, map, machine } = kernel;
  ram.setI32(map.vmtab.at(pid) + vment.vloading, frame);
  // A disk with no latency has finished already, and no other process need run.
  if (machine.disk.isInstant) {
    machine.awaitDisk();
    return yield* diskhandler(kernel);
  }
  setState(ram, pid, PR_PAGE);
  yield* resched(kernel);
}

/**
 * Handles the disk's interrupt. It finishes each page itself, so that nothing is left half done however
 * long the process that wanted the page takes to run again, or if it never does.
 */
export function* diskhandler(kernel: Kernel): Blocking<void> {
  const { disk } = kernel.machine;
  startDeferring(kernel);
  for (let transfer = disk.acknowledge(); transfer; transfer = disk.acknowledge()) {
    const frame = frameAt(kernel, transfer.address);
    countTransfers(kernel, frame, -1);
    yield* kernel.pager.finishTransfer(kernel, frame, transfer);
  }
  if (stopDeferring(kernel)) yield* resched(kernel);
}

/** If that was the last transfer that a frame's new page was waiting for, its process can go on. */
export function* finishTransfer(kernel: Kernel, frame: number): Blocking<void> {
  if (isInTransit(kernel, frame) || frameState(kernel, frame) !== FR_LOADING) return;
  finishPagein(kernel, frame);
  if (stateOf(kernel.ram, ownerOf(kernel, frame)) === PR_PAGE) yield* ready(kernel, ownerOf(kernel, frame));
}

function finishPagein(kernel: Kernel, frame: number): void {
  const fromSwap = slotOf(kernel, frame) !== NONE;
  if (!fromSwap) kernel.ram.fill(addressOf(kernel, frame), PAGE_SIZE, 0);
  kernel.pager.mapFrame(kernel, frame);
  kernel.on.mapped?.(frame, ownerOf(kernel, frame), pageOf(kernel, frame), fromSwap);
}

/** The use and modify bits start clear. The restarted instruction sets them. */
export function mapFrame(kernel: Kernel, frame: number): void {
  const { ram, map } = kernel;
  const pid = ownerOf(kernel, frame);
  kernel.pager.setEntryOf(kernel, frame, addressOf(kernel, frame) | PTE_PRESENT | PTE_WRITE);
  ram.setU8(map.frametab.at(frame) + frament.frstate, FR_MAPPED);
  ram.setI32(map.vmtab.at(pid) + vment.vloading, NONE);
  noteActivity(kernel, pid);
  kernel.replacement.loaded(frame);
}
