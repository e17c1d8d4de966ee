// The flat copy of the TLB that translated code reads. It is there for speed, and is no part of the modelled hardware.
import type { VirtualAddress } from "./page-table.ts";
import { PAGE_OFFSET, PAGE_SHIFT, type PhysicalAddress } from "./ram.ts";
import type { Arena } from "./wasm/arena.ts";

/** A read or a fetch would hit in the TLB. */
export const CAN_READ = 1 << 0;
/** A write would hit, find the page dirty already, and overwrite no translated code. */
export const CAN_WRITE = 1 << 1;
/** As CAN_READ and CAN_WRITE, and no watcher needs to be told. */
export const FAST_READ = 1 << 2;
export const FAST_WRITE = 1 << 3;
/** As FAST_READ and FAST_WRITE, for accesses to the stack. */
export const STACK_READ = 1 << 4;
export const STACK_WRITE = 1 << 5;
/** The monitor need not judge an access through a pointer that has no identity. */
export const SAFE_READ = 1 << 6;
export const SAFE_WRITE = 1 << 7;
/** The page is in `listed`, even if its shortcut has been forgotten since. */
const LISTED = 1 << 8;

/**
 * Shortcuts past the TLB for the current address space. A page has one only while an access would change
 * nothing in the MMU, so forgetting a shortcut is always safe.
 */
export class Shortcuts {
  /** By virtual page: physical minus virtual address, with the flags above in the low bits. */
  readonly table: Int32Array;
  /** The first `count` are the pages whose entries are not 0, so that `forgetAll` need clear only those. */
  private readonly listed: number[] = [];
  private count = 0;

  constructor(arena: Arena) {
    this.table = arena.words(1 << (32 - PAGE_SHIFT));
  }

  /** Where `address` lies, if its shortcut has any of the flags. */
  physical(address: VirtualAddress): PhysicalAddress {
    return (address + (this.table[address >>> PAGE_SHIFT] & ~PAGE_OFFSET)) | 0;
  }

  set(page: number, frame: PhysicalAddress, flags: number): void {
    if (this.table[page] === 0) this.listed[this.count++] = page;
    this.table[page] = (frame - (page << PAGE_SHIFT)) | flags | LISTED;
  }

  forget(page: number): void {
    if (this.table[page] !== 0) this.table[page] = LISTED;
  }

  forgetFrame(frame: PhysicalAddress): void {
    for (let i = 0; i < this.count; i++)
      if (this.physical(this.listed[i] << PAGE_SHIFT) === frame) this.forget(this.listed[i]);
  }

  /** Forgets those of the pages that do not lie at their own addresses. */
  forgetMoved(): void {
    for (let i = 0; i < this.count; i++)
      if (this.table[this.listed[i]] & ~PAGE_OFFSET) this.forget(this.listed[i]);
  }

  /** Leaves each page a shortcut for reading only. */
  forgetWrites(): void {
    for (let i = 0; i < this.count; i++)
      this.table[this.listed[i]] &= ~(CAN_WRITE | FAST_WRITE | STACK_WRITE);
  }

  forgetAll(): void {
    while (this.count > 0) this.table[this.listed[--this.count]] = 0;
  }
}
