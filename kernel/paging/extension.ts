// The places where kernel/unix extends the pager. Xinu's own paging needs none of them: there, a frame holds
// one page of one process, and the disk never fails.
import type { Completion } from "../../machine/disk.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import type { PhysicalAddress } from "../../machine/ram.ts";
import type { Config } from "../core/config.ts";
import type { Kernel } from "../core/kernel.ts";
import type { Blocking, Pid } from "../include/types.ts";

/** A page is in its frame, or if that is NONE in its block of the disk. If both are NONE, it is all zeros. */
export interface PagePlace {
  readonly frame: number;
  readonly block: number;
}

export interface PagingExtension {
  /** The size of a row of the frame table, of which `frament` is the start. */
  readonly frameRowBytes: number;
  /** The RAM that it needs for its own tables, at `map.profileState`. */
  stateBytes(config: Config): number;
  /** How far the identity map must reach. */
  identityMapEnd(config: Config): PhysicalAddress;

  /** Why an access is not allowed, as a clause, or undefined if it is. */
  whyIllegal(kernel: Kernel, pid: Pid, address: VirtualAddress, write: boolean): string | undefined;
  /** Maps a page, which may be in memory already. If it is not, this calls `pagein`. */
  resolve(kernel: Kernel, pid: Pid, page: VirtualAddress, write: boolean): Blocking<void>;
  /** For tools: where a page is, mapped or not. Undefined if the process has no such page. */
  whereIs(kernel: Kernel, pid: Pid, page: VirtualAddress): PagePlace | undefined;

  /** One entry that stands for all that map the frame. */
  entryOf(kernel: Kernel, frame: number): number;
  setEntryOf(kernel: Kernel, frame: number, entry: number): void;
  /** Finds a dirty page a block to be written to, if there is one. */
  prepareWrite(kernel: Kernel, frame: number): boolean;
  freeFrame(kernel: Kernel, frame: number): void;
  /** The disk has finished a transfer. Rescheduling is deferred. */
  transferred(kernel: Kernel, frame: number, completion: Completion): Blocking<void>;
}
