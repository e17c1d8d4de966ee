// All that the inspector finds in a dump. `inspect --json` prints this, so its fields are kept for good.

import type { Pid, PoolId, PortId, SemaphoreId } from "../../../kernel/include/types.ts";
import type { SourceFrame } from "../../binary/symbols/source-frame.ts";
import type { Finding } from "../../findings/finding.ts";
import type { Allocation, Dump } from "../dump.ts";
import type { ProcessEntry } from "../processes.ts";
import type { Queued } from "../queues.ts";
import type { Range } from "../ranges.ts";
import type { UnixMemory } from "./unix/model.ts";

export interface Inspection {
  readonly dump: {
    readonly format: Dump["format"];
    readonly ramBytes: number;
    readonly reason: string | null;
    readonly assumptions: readonly string[];
  };
  readonly memoryMap: readonly Region[];
  readonly heap: Heap;
  /** The free blocks, as far as the list can be followed. */
  readonly freeList: readonly Range[];
  readonly pools: readonly Pool[];
  /** Those in use. Only a dump of our own kernel shows any. */
  readonly ports: readonly Port[];
  readonly processes: readonly Process[];
  /** Those in use. */
  readonly semaphores: readonly Semaphore[];
  readonly queues: { readonly ready: readonly Queued[]; readonly sleep: readonly Queued[] };
  /** Null for real Xinu. */
  readonly paging: Paging | null;
  /** Only for real Xinu. A process that has two runs on the first. It is empty if paging is off, or nothing is known. */
  readonly directories?: readonly Directory[];
  /** Only for a run with --unix. */
  readonly unix?: UnixMemory;
  /** Null unless the checker was on. */
  readonly allocations: readonly Allocation[] | null;
  readonly findings: readonly Finding[];
  readonly problems: readonly Problem[];
}

export interface Region extends Range {
  readonly name: string;
}

export interface Heap extends Range {
  /** The sum of the blocks on the free list. */
  readonly free: number;
  readonly largest: number;
  /** The share of free memory that lies outside the largest block, from 0 to 1. */
  readonly fragmentation: number;
}

export interface Pool {
  readonly id: PoolId;
  /** How many buffers are on its list. */
  readonly free: number;
  readonly semaphore: SemaphoreId;
  /** Its semaphore's count, or null if that is no semaphore. */
  readonly count: number | null;
  /** The size of a buffer. Null for a Xinu whose bpentry has no bpsize. */
  readonly size: number | null;
  /** In address order. In a dump of real Xinu, one in use is found only if it lies between free ones. */
  readonly buffers: readonly Buffer[];
  readonly waiters: readonly Pid[];
}

export interface Buffer {
  /** As getbuf returns it. */
  readonly address: number;
  /** Null while it is free, when that word is a link. */
  readonly hiddenId: number | null;
}

export interface Port {
  readonly id: PortId;
  readonly capacity: number;
  /** Oldest first, as far as the list can be followed. */
  readonly messages: readonly number[];
  readonly senderSemaphore: SemaphoreId;
  readonly receiverSemaphore: SemaphoreId;
  /** The processes that wait for room, and those that wait for a message. */
  readonly senders: readonly Pid[];
  readonly receivers: readonly Pid[];
}

export interface Process extends ProcessEntry {
  readonly backtrace: readonly SourceFrame[];
}

export interface Semaphore {
  readonly id: SemaphoreId;
  readonly count: number;
  readonly waiters: readonly Pid[];
}

export interface Paging {
  readonly policy: string;
  readonly hand: number;
  readonly frameCount: number;
  /** Those in use. */
  readonly frames: readonly Frame[];
  readonly swapSlots: number;
  /** The slots in use. */
  readonly swap: readonly { readonly slot: number; readonly pid: Pid; readonly page: number }[];
  readonly spaces: readonly AddressSpace[];
}

export interface Frame {
  readonly frame: number;
  readonly address: number;
  readonly state: "mapped" | "loading";
  readonly pid: Pid;
  /** The virtual address of the page that it holds. */
  readonly page: number;
  readonly use: boolean;
  readonly modify: boolean;
  readonly savedDirty: boolean;
  readonly slot: number | null;
}

/** The private heap of a process. */
export interface AddressSpace extends Range {
  readonly pid: Pid;
  readonly directory: number;
  readonly freeList: readonly Range[];
}

export interface Directory {
  readonly pid: Pid;
  readonly address: number;
  /** What says that it is this process's: the register, the process table, or the user. */
  readonly source: "cr3" | "proctab" | "given";
}

export interface Problem {
  readonly kind: string;
  /** The address of the damaged structure. */
  readonly address: number;
  readonly message: string;
}
