// The tables that `lgdt` and `lidt` name, and the eight-byte descriptors in them.
import type { Mmu } from "../../mmu.ts";
import type { VirtualAddress } from "../../page-table.ts";
import { UNMAPPED } from "../../page-table.ts";
import { PAGE_OFFSET, PAGE_SIZE } from "../../ram.ts";
import { pageFault } from "./faults.ts";

/** Bits of a descriptor's second word. */
export const ACCESSED = 1 << 8;
/** A data segment may be written, or a code segment read. */
export const PERMISSIVE = 1 << 9;
export const EXPANDS_DOWN = 1 << 10;
/** The same bit of a code segment lets any ring use it. */
export const CONFORMING = 1 << 10;
export const EXECUTABLE = 1 << 11;
/** It describes code or data, and is not a gate or a task. */
export const ORDINARY = 1 << 12;
export const PRIVILEGE = 3 << 13;
export const PRESENT = 1 << 15;
export const THIRTY_TWO_BITS = 1 << 22;
const IN_PAGES = 1 << 23;

export interface Descriptor {
  /** Where it lies. */
  readonly address: VirtualAddress;
  readonly low: number;
  readonly high: number;
}

export class DescriptorTable {
  base = 0;
  limit = 0;

  constructor(private readonly mmu: Mmu) {}

  /** Undefined if the table is too short to have that entry. */
  entry(index: number): Descriptor | undefined {
    if (8 * index + 7 > this.limit) return undefined;
    const { mmu } = this;
    const address = (this.base + 8 * index) | 0;
    const start = mmu.prepare(address, 8, false);
    if (start === UNMAPPED) throw pageFault(mmu);
    return { address, low: mmu.read(start, mmu.lastFrame, 0, 4), high: mmu.read(start, mmu.lastFrame, 4, 4) };
  }

  /** The CPU notes in a descriptor that it has been used. */
  mark({ address, high }: Descriptor, bit: number): void {
    if (!(high & bit) && !this.mmu.store(address + 4, 4, high | bit)) throw pageFault(this.mmu);
  }
}

/** What kind of gate or task a descriptor that is not ORDINARY is. */
export function typeOf({ high }: Descriptor): number {
  return (high >> 8) & 0x1f;
}

export function baseOf({ low, high }: Descriptor): number {
  return (low >>> 16) | ((high & 0xff) << 16) | (high & 0xff000000);
}

export function limitOf({ low, high }: Descriptor): number {
  const limit = (low & 0xffff) | (high & 0xf0000);
  return high & IN_PAGES ? limit * PAGE_SIZE + PAGE_OFFSET : limit;
}
