// The numbers in which the two lines of Xinu differ. Their names differ too, but a layout uses today's for both.
import type { Layout } from "./layout.ts";

export interface Family {
  /** By number. */
  readonly states: readonly string[];
  /** The `sstate` of a semaphore that is not in use. */
  readonly freeSemaphore: number;
  readonly stackMagic: number;
  /** The address and the length of each free block are multiples of this. */
  readonly blockAlignment: number;
  /** A pool rounds the size of its buffers up to a multiple of this. */
  readonly bufferAlignment: number;
  /** Whether the length in `memlist` is the total of the free blocks. */
  readonly keepsFreeTotal: boolean;
}

const STOCK: Family = {
  states: ["PR_FREE", "PR_CURR", "PR_READY", "PR_RECV", "PR_SLEEP", "PR_SUSP", "PR_WAIT", "PR_RECTIM"],
  freeSemaphore: 0,
  stackMagic: 0x0a0aaaa9,
  blockAlignment: 8,
  bufferAlignment: 4,
  keepsFreeTotal: true,
};

/** The Xinu of the book's first edition, which CSC501 uses. A row that has never been set has the state 0. */
export const CLASSIC: Family = {
  states: [
    "PR_FREE",
    "PR_CURR",
    "PR_FREE",
    "PR_READY",
    "PR_RECV",
    "PR_SLEEP",
    "PR_SUSP",
    "PR_WAIT",
    "PR_RECTIM",
  ],
  freeSemaphore: 1,
  stackMagic: 0o125251,
  blockAlignment: 4,
  bufferAlignment: 1,
  keepsFreeTotal: false,
};

export function familyOf({ family }: Pick<Layout, "family">): Family {
  return family === "classic" ? CLASSIC : STOCK;
}
