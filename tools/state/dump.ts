import type { Pid, PoolId } from "../../kernel/include/types.ts";
import type { Finding } from "../findings/finding.ts";
import type { Target } from "./target.ts";

/** A stopped machine, ours or real Xinu's. */
export interface Dump extends Target {
  readonly format: "xinu-mem" | "qemu" | "raw";
  /** Every function and variable that is known, in address order. */
  readonly symbols: readonly DumpSymbol[];
  /** What the reader had to assume, for the user to check. */
  readonly assumptions: readonly string[];
  /** Only in our own dumps. */
  readonly run?: RunRecord;
}

export interface DumpSymbol {
  readonly name: string;
  readonly address: number;
  /** 0 if it is not known. */
  readonly size: number;
}

/** What a run knew that RAM does not say. */
export interface RunRecord {
  /** Why the dump was taken, as a phrase: "the run completed", "memdump(\"before\") at main.c:7". */
  readonly reason: string;
  readonly milliseconds: number;
  readonly config: Readonly<Record<string, number | string | boolean>>;
  readonly findings: readonly Finding[];
  readonly pools: readonly PoolExtent[];
  /** The checker's records of the blocks in use, in address order for each owner. Null with --no-check. */
  readonly allocations: readonly Allocation[] | null;
  /** The contents of each swap slot that is in use and has been written. */
  readonly swap: ReadonlyMap<number, Uint8Array>;
  /** With --unix, those of the files' blocks, counted from the start of their device. */
  readonly fileBlocks?: ReadonlyMap<number, Uint8Array>;
}

/** Xinu forgets where a pool lies and how many buffers it has. */
export interface PoolExtent {
  readonly id: PoolId;
  /** Of the first buffer's hidden ID. */
  readonly address: number;
  readonly buffers: number;
}

/** A dump file has the index of each, so a new one goes at the end. */
export const SOURCES = [
  "getmem",
  "getstk",
  "getbuf",
  "vgetmem",
  "alloc_pages",
  "kmalloc",
  "kmem_cache_alloc",
  "malloc",
  "calloc",
  "realloc",
] as const;

export interface Allocation {
  readonly source: (typeof SOURCES)[number];
  /** Its lowest usable byte. For vgetmem, it is an address in the private heap of `pid`. */
  readonly address: number;
  readonly size: number;
  /** The process that allocated it, and where. */
  readonly pid: Pid;
  readonly file: string | null;
  readonly line: number | null;
  readonly function: string | null;
}
