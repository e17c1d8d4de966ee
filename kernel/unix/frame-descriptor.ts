// Reading and writing a frame's descriptor.
import type { Kernel } from "../core/kernel.ts";
import type { Address } from "../include/types.ts";
import { frament } from "../paging/layouts.ts";
import { cached, OWNER_ANON, pagedesc } from "./layouts.ts";

export function descriptorOf({ map }: Kernel, frame: number): Address {
  return map.frametab.at(frame);
}

/** The frame whose descriptor has this address within it. */
export function frameHolding({ map }: Kernel, field: Address): number {
  return Math.floor((field - map.frametab.base) / pagedesc.size);
}

export function setFrameState(kernel: Kernel, frame: number, state: number): void {
  kernel.ram.setU8(descriptorOf(kernel, frame) + frament.frstate, state);
}

export function setSlot(kernel: Kernel, frame: number, block: number): void {
  kernel.ram.setI32(descriptorOf(kernel, frame) + frament.frslot, block);
}

/** NULL if the page was discarded while the disk was busy with it. */
export function objectIn(kernel: Kernel, frame: number): Address {
  return kernel.ram.u32(descriptorOf(kernel, frame) + pagedesc.pgcached + cached.cobject);
}

export function offsetIn(kernel: Kernel, frame: number): number {
  return kernel.ram.u32(descriptorOf(kernel, frame) + pagedesc.pgcached + cached.coffset);
}

export function isAnonymous(kernel: Kernel, frame: number): boolean {
  return (kernel.ram.u32(descriptorOf(kernel, frame) + pagedesc.pgowner) & OWNER_ANON) !== 0;
}

export function mapCount(kernel: Kernel, frame: number): number {
  return kernel.ram.u32(descriptorOf(kernel, frame) + pagedesc.pgmapcount);
}

/** Notes a use or a change of the page that no table entry will show. */
export function addBits(kernel: Kernel, frame: number, bits: number): void {
  const field = descriptorOf(kernel, frame) + pagedesc.pgbits;
  kernel.ram.setU16(field, kernel.ram.u16(field) | bits);
}
