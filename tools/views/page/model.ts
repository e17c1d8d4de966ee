// What a page holds. It is written in Node and read in the browser, so this file imports nothing.

export interface PageData {
  readonly title: string;
  readonly summary: string;
  /** A dump has one step, and cannot be played. */
  readonly kind: "run" | "dump";
  readonly heap: Extent;
  /** Null if no frame is ever in use. */
  readonly paging: Paging | null;
  readonly steps: readonly Step[];
  readonly findings: readonly PageFinding[];
  readonly spots: readonly Spot[];
  readonly excerpts: readonly Excerpt[];
  /** What was left out or assumed, in sentences. */
  readonly notes: readonly string[];
}

export interface Paging {
  readonly frames: number;
  readonly policy: string;
  /** Only for a booted kernel, whose hand cannot be seen: the physical number of the frame at each place on the dial. */
  readonly numbers?: readonly number[];
}

export interface Extent {
  readonly address: number;
  readonly length: number;
}

/** What is true of the whole machine at one step. */
export interface Totals {
  /** Bytes of the heap. */
  readonly free: number;
  /** Why the free list is not drawn to its end, if it is not. */
  readonly listCut?: string;
  readonly hand: number;
}

/** One event. Its `put` and `drop` turn the things of the step before into its own, even across a gap. */
export interface Step extends Totals {
  /** Counts from 0, and includes the events that were left out. */
  readonly event: number;
  readonly caption: string;
  /** An index into `spots`. */
  readonly spot?: number;
  /** The physical address that it is about. */
  readonly focus?: number;
  /** Console text since the event before. */
  readonly output?: string;
  /** Whether every thing's bytes were read at this step. If not, each has those of its `bytes.event`. */
  readonly fresh: boolean;
  readonly put: readonly Thing[];
  readonly drop: readonly number[];
}

/** Something that is drawn and can be clicked. On the page, its origin is an index into `spots`. */
export interface Thing<Origin = number> {
  readonly key: number;
  readonly facts: Facts;
  readonly origin?: Origin;
  readonly bytes: Bytes;
}

export interface Bytes {
  readonly address: number;
  readonly words: readonly number[];
  /** By word. It may be shorter than `words`. */
  readonly labels: readonly string[];
  readonly event: number;
}

export type Facts = FreeBlock | UsedBlock | Pool | PoolBuffer | Process | Frame;

interface FreeBlock extends Extent {
  readonly kind: "free";
}

export interface UsedBlock extends Extent {
  readonly kind: "block";
  readonly role: "getmem" | "stack" | "pool" | "unknown" | "damaged";
  readonly name: string;
}

/** Its extent is its row of buftab. */
export interface Pool extends Extent {
  readonly kind: "pool";
  readonly id: number;
  readonly buffers: number;
  readonly size: number | null;
  /** The count of its semaphore. */
  readonly count: number | null;
  readonly waiters: readonly number[];
}

/** Its extent starts at its hidden ID. */
interface PoolBuffer extends Extent {
  readonly kind: "buffer";
  readonly pool: number;
  readonly taken: boolean;
}

/** Its extent is its row of proctab. */
export interface Process extends Extent {
  readonly kind: "process";
  readonly pid: number;
  readonly name: string;
  /** "PR_READY" and so on. */
  readonly state: string;
  readonly priority: number;
  readonly semaphore: number | null;
}

/** Only a frame that is in use has one of these. */
export interface Frame extends Extent {
  readonly kind: "frame";
  readonly frame: number;
  /** Null for a frame that is no process's. */
  readonly pid: number | null;
  /** Counts from the start of the private heap, or in a booted kernel from address 0. */
  readonly page: number;
  readonly loading: boolean;
  readonly use: boolean;
  readonly modify: boolean;
  readonly savedDirty: boolean;
  /** Two short lines to show in place of `page` and `pid`, if those do not say what it holds. */
  readonly holds?: readonly [string, string];
  /** A word to show in place of the bits, if they mean nothing. */
  readonly status?: string;
}

/** A place in the program: a process, and the line of source that it is at. */
export interface Spot {
  /** `main.c:7 in main (pid 2, "Main process")`. */
  readonly text: string;
  /** An index into `excerpts`. */
  readonly excerpt?: number;
}

export interface Excerpt {
  readonly line: number;
  /** The number of `lines[0]`. */
  readonly first: number;
  readonly lines: readonly string[];
}

export interface PageFinding {
  readonly severity: "error" | "warning";
  readonly kind: string;
  readonly message: string;
  readonly address: number | null;
  /** When it first happened. */
  readonly event?: number;
  readonly places: readonly { readonly message: string; readonly spot: number }[];
  readonly notes: readonly string[];
}

/** How many of each are drawn one by one. These bound the size of a step. */
export const MOST = {
  free: 2000,
  blocks: 2000,
  buffersOfPool: 128,
  pools: 40,
  processes: 1000,
  frames: 4096,
  findings: 100,
} as const;

const KINDS: Readonly<Record<Facts["kind"], number>> = {
  free: 0,
  block: 1,
  pool: 2,
  buffer: 3,
  process: 4,
  frame: 5,
};

export function keyOf(kind: Facts["kind"], address: number): number {
  return address * 8 + KINDS[kind];
}
