// The byte offsets of the paging tables. Stock Xinu has none of these.
import { PTE_AVAILABLE } from "../../machine/page-table.ts";

/** A row of the frame table: it maps a frame back to its page. */
export const frament = {
  frstate: 0,
  /** How many disk transfers that use the frame have yet to finish. Even a free frame may have some. */
  frbusy: 2,
  frpid: 4,
  frpage: 8,
  /** The swap slot with a copy of the page, or NONE. */
  frslot: 12,
  /** The ticket of the instruction that the page was brought in for. */
  frticket: 16,
  size: 20,
} as const;

export const FR_FREE = 0;
/** Promised to a page, but the disk has not finished with it. */
export const FR_LOADING = 1;
export const FR_MAPPED = 2;
/** It holds a page table. That happens only under a profile with `tablesInFrames`. */
export const FR_TABLE = 4;

/** The paging state of a process. */
export const vment = {
  /** Its page directory, or NULL if it has no private heap and uses the kernel's. */
  vdirectory: 0,
  /** The size of its private heap, in pages. */
  vpages: 4,
  /** The first free range of its private heap. */
  vfree: 8,
  /** Nonzero from an instruction's first fault until that instruction completes. Older is lower. */
  vticket: 12,
  /** The frame that is being loaded for it, or NONE. */
  vloading: 16,
  /** Nonzero while it is waiting for a frame. */
  vwaiting: 20,
  /** When it last asked for a frame or was given its page, in milliseconds. */
  vactive: 24,
  size: 28,
} as const;

/** A free range of a private heap. Unlike a `memblk` it lies outside the heap, so that no page is touched. */
export const vmemblk = { vnext: 0, vaddress: 4, vlength: 8, size: 12 } as const;

/** No frame, or no swap slot. */
export const NONE = -1;

/** In a present entry: the page is dirty, although the clock has cleared its modify bit. */
export const PTE_SAVED_DIRTY = PTE_AVAILABLE;
/** In an entry that is not present: the page is in swap, and the frame number is its slot. */
export const PTE_SWAPPED = PTE_AVAILABLE << 1;
