// The decisions of demand paging, as one interface. Every kernel has exactly one pager, `kernel.pager`.
// Xinu's is in xinu-pager.ts: each of its methods is a short function, mostly next to the code that calls it.
// Another pager is made by copying that one, and replacing the methods in which it differs.
import type { Completion } from "../../machine/disk.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import type { PhysicalAddress } from "../../machine/ram.ts";
import type { Kernel } from "../core/kernel.ts";
import type { Blocking, Pid } from "../include/types.ts";

/** An access that the MMU has refused. */
export interface PageFault {
  readonly pid: Pid;
  readonly address: VirtualAddress;
  readonly write: boolean;
  /** Whether the page was present, so that it was its protection that refused the access. */
  readonly wasPresent: boolean;
}

/** A page is in its frame, or if that is NONE in its block of the disk. If both are NONE, it is all zeros. */
export interface PagePlace {
  readonly frame: number;
  readonly block: number;
}

/** A table is part of a process's first directory, maps what all processes share, or maps private pages. */
export type TableKind = "directory" | "shared" | "private";

export interface Pager {
  // The fault.
  isLegal(kernel: Kernel, fault: PageFault): boolean;
  /** Says what is wrong with an access that is not legal. The process is killed next. */
  reportIllegal(kernel: Kernel, fault: PageFault): void;
  /** Maps the page of a legal access, blocking for as long as that takes. */
  resolve(kernel: Kernel, fault: PageFault): Blocking<void>;

  // Bringing a page in.
  /** The swap slot that holds a page which is not in a frame, or NONE if the page is all zeros. */
  slotFor(kernel: Kernel, pid: Pid, page: VirtualAddress): number;
  /** Acts on a transfer of a frame that the disk has finished. Rescheduling is deferred meanwhile. */
  finishTransfer(kernel: Kernel, frame: number, transfer: Completion): Blocking<void>;
  /** Gives a frame that has been loaded to its process, and tells the policy of it. */
  mapFrame(kernel: Kernel, frame: number): void;

  // Taking a page out.
  /** The table entry of the page in a frame, which has its use and modify bits. */
  entryOf(kernel: Kernel, frame: number): number;
  setEntryOf(kernel: Kernel, frame: number, entry: number): void;
  /** Starts to write a dirty page that stays in its frame, if there is anywhere to write it. */
  cleanPage(kernel: Kernel, frame: number): void;
  /** Pages out the frame that `getframe` has had the policy choose. */
  evictVictim(kernel: Kernel, frame: number): void;
  /** The table entry for a page that has left its frame, and that is in this swap slot or in NONE. */
  absentEntry(slot: number): number;
  freeFrame(kernel: Kernel, frame: number): void;

  // Tables and address spaces.
  /** Takes an empty directory or table. It must not block. */
  newTable(kernel: Kernel, kind: TableKind): PhysicalAddress;
  freeTable(kernel: Kernel, table: PhysicalAddress, kind: TableKind): void;
  /** Gives back the swap slot of a page that is thrown away. It does nothing for NONE. */
  freeSlot(kernel: Kernel, slot: number): void;
  /** Gives back all the memory of a process that has a directory of its own. */
  freeSpace(kernel: Kernel, pid: Pid): void;

  /**
   * For tools: where a page of a process is, mapped or not. It changes nothing, raises no event and never halts.
   * It gives no answer if the process has no such page, or if the tables that would say are damaged.
   */
  whereIs(kernel: Kernel, pid: Pid, page: VirtualAddress): PagePlace | undefined;
}
