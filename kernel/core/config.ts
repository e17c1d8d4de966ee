import type { PolicySettings } from "../paging/policies/policy.ts";

/** Every setting of a machine. A profile that has settings of its own declares them as further members of this. */
export interface Config extends XinuSettings {}

/** The sizes and limits that every kernel has. */
export interface XinuSettings extends PolicySettings {
  /** Bytes of RAM below the frames, for the kernel's tables, the program and the getmem heap. */
  readonly memory: number;
  /** Frames for the pages of private heaps. */
  readonly frames: number;
  /** Pages set aside for page directories and page tables. */
  readonly tablePages: number;
  /** Pages that the swap disk holds. */
  readonly swapPages: number;
  /** Milliseconds that the disk takes to move a page. */
  readonly diskLatency: number;
  /** Milliseconds more for a page that does not lie straight after the last one moved. */
  readonly diskSeek: number;
  /** The page-replacement policy at boot. */
  readonly policy: string;
  /** Milliseconds between the scans of the aging policy. */
  readonly period: number;
  /** Frames reclaimed in one sweep. */
  readonly reclaimBatch: number;
  /** Entries in the TLB: a power of two. */
  readonly tlbEntries: number;
  /** Whether TLB entries are tagged by address space, and so survive a context switch. */
  readonly tlbTagged: boolean;
  /** Whether page tables have the three levels of the x86's Physical Address Extension. */
  readonly pae: boolean;
  /** Varies where the timer preempts. 0 is the regular timer. */
  readonly timingSeed: number;
  /** Steps after which the run is stopped. 0 means no limit. */
  readonly maxSteps: number;
  /** Bytes of console output after which the run is stopped. 0 means no limit. */
  readonly maxOutput: number;
}

export const MIB = 1 << 20;

export const XINU_DEFAULTS: XinuSettings = {
  memory: 4 * MIB,
  frames: 2048,
  tablePages: 512,
  swapPages: 65536,
  diskLatency: 1,
  diskSeek: 0,
  policy: "global-clock",
  chances: 2,
  window: 1000,
  seed: 1,
  period: 10,
  reclaimBatch: 1,
  tlbEntries: 1024,
  tlbTagged: false,
  pae: false,
  timingSeed: 0,
  maxSteps: 10_000_000_000,
  maxOutput: 64 * MIB,
};
