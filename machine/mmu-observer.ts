// How a tool follows a kernel's page tables. Like any observer it must not change the run, and withholding a shortcut does not.

import type { VirtualAddress } from "./page-table.ts";
import type { PhysicalAddress } from "./ram.ts";

/** Which accesses to a page may go unseen from now on, until its shortcut is forgotten. */
export enum Unseen {
  None,
  Reads,
  All,
}

export interface MmuObserver {
  /** The MMU is reading these two entries. The second is UNMAPPED if the first leads to no table. */
  walking(address: VirtualAddress, directoryEntry: PhysicalAddress, tableEntry: PhysicalAddress): void;
  /** An access or a fetch is about to go ahead through `entry`, which came from the TLB if `isCached`. */
  translated(address: VirtualAddress, write: boolean, entry: number, isCached: boolean): Unseen;
  /** Comes after each write to RAM that was seen, and some others. `before` is what the word at `address` held. */
  stored(address: PhysicalAddress, before: number): void;
  /** After `invlpg`. */
  invalidated(address: VirtualAddress): void;
  /** After a write to CR3, and after paging is turned on or off. */
  flushed(): void;
}
