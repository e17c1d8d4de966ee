// The frame table. Frames are numbered from 0, at the lowest address.
import type { VirtualAddress } from "../../machine/page-table.ts";
import { PAGE_SIZE, type PhysicalAddress } from "../../machine/ram.ts";
import type { Kernel } from "../core/kernel.ts";
import type { Pid } from "../include/types.ts";
import { giveBack } from "./bitmap.ts";
import { FR_FREE, frament, NONE } from "./layouts.ts";

export function addressOf({ map }: Kernel, frame: number): PhysicalAddress {
  return map.frames.items.at(frame);
}

export function frameAt({ map }: Kernel, address: PhysicalAddress): number {
  return (address - map.frames.items.base) / PAGE_SIZE;
}

export function frameState({ ram, map }: Kernel, frame: number): number {
  return ram.u8(map.frametab.at(frame) + frament.frstate);
}

export function ownerOf({ ram, map }: Kernel, frame: number): Pid {
  return ram.i32(map.frametab.at(frame) + frament.frpid);
}

export function pageOf({ ram, map }: Kernel, frame: number): VirtualAddress {
  return ram.u32(map.frametab.at(frame) + frament.frpage);
}

export function slotOf({ ram, map }: Kernel, frame: number): number {
  return ram.i32(map.frametab.at(frame) + frament.frslot);
}

export function freeFrame({ ram, map }: Kernel, frame: number): void {
  ram.setU8(map.frametab.at(frame) + frament.frstate, FR_FREE);
  giveBack(ram, map.frames.taken, frame);
}

/** Queues a transfer between a frame and a swap slot. The disk serves them in order. */
export function startTransfer(
  kernel: Kernel,
  direction: "read" | "write",
  frame: number,
  slot: number,
): void {
  countTransfers(kernel, frame, +1);
  kernel.machine.disk.start({ direction, block: slot, address: addressOf(kernel, frame) });
}

/** Changes the count of a frame's unfinished transfers. */
export function countTransfers({ ram, map }: Kernel, frame: number, change: number): void {
  const count = map.frametab.at(frame) + frament.frbusy;
  ram.setU16(count, ram.u16(count) + change);
}

export function isInTransit({ ram, map }: Kernel, frame: number): boolean {
  return ram.u16(map.frametab.at(frame) + frament.frbusy) > 0;
}

/** Searches from the last frame down, where the free frames that a sweep leaves behind are fewest. */
export function findFrame(
  kernel: Kernel,
  matches: (frame: number) => boolean,
  end = kernel.map.frametab.length,
): number {
  let frame = end - 1;
  while (frame >= 0 && !matches(frame)) frame--;
  return frame < 0 ? NONE : frame;
}
