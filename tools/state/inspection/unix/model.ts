// What the inspector finds of Unix's virtual memory. Structs name each other by their addresses.
import type { Pid } from "../../../../kernel/include/types.ts";

export interface UnixMemory {
  /** The value of --reclaim. */
  readonly reclaim: string;
  readonly spaces: readonly Space[];
  /** Every file's, and each that a region leads to. */
  readonly objects: readonly VmObject[];
  readonly files: readonly DiskFile[];
  /** Those in use. */
  readonly frames: readonly Descriptor[];
  readonly queues: readonly PageQueue[];
  /** Among them are the pageout daemon's `freeMinimum` and `freeTarget`. */
  readonly variables: Readonly<Record<string, number>>;
  /** The slots in use. */
  readonly swap: readonly Slot[];
  readonly zones: readonly Zone[];
  readonly caches: readonly Cache[];
  readonly counters: Readonly<Record<string, number>>;
}

export interface Space {
  readonly pid: Pid;
  readonly address: number;
  /** The length register. It and the next four are in pages. */
  readonly length: number;
  readonly resident: number;
  /** 0 if it has none. */
  readonly limit: number;
  readonly allowance: number;
  readonly workingSet: number;
  readonly minorFaults: number;
  readonly majorFaults: number;
  readonly swappedOut: boolean;
  readonly regions: readonly VmRegion[];
}

export interface VmRegion {
  readonly address: number;
  readonly pid: Pid;
  readonly start: number;
  readonly end: number;
  /** The PROT_ bits, and the RG_ bits. */
  readonly protection: number;
  readonly flags: number;
  readonly object: number;
  /** In pages, as are all offsets into objects. */
  readonly offset: number;
  readonly anonVma: number | null;
  readonly file: number | null;
}

export interface VmObject {
  readonly address: number;
  readonly type: "anonymous" | "shadow" | "file" | "damaged";
  readonly regionCount: number;
  readonly owner: number;
  readonly backing: number | null;
  readonly shadows: readonly number[];
  /** The frames and slots that hold its pages, as its own two lists have them. */
  readonly frames: readonly number[];
  readonly slots: readonly number[];
}

export interface DiskFile {
  /** This is also the address of the file's object. */
  readonly address: number;
  readonly name: string;
  readonly size: number;
  /** Counted from the start of the files' device. */
  readonly firstBlock: number;
  /** The offsets of its pages that are in frames, and of those among them that have yet to be written. */
  readonly cached: readonly number[];
  readonly dirty: readonly number[];
  /** Its priority search tree, each node before its children. */
  readonly tree: readonly TreeNode[];
}

export interface TreeNode {
  readonly region: number;
  /** The way from the root, as "L" and "R". */
  readonly path: string;
}

/** A table entry that has a frame in it. */
export interface Mapping {
  readonly pid: Pid;
  readonly page: number;
  readonly entry: number;
}

export interface Descriptor {
  readonly frame: number;
  /** The address of the frame itself, not of its descriptor. */
  readonly address: number;
  readonly state: "free" | "loading" | "cached" | "leaving" | "wired" | "kernel" | "slab" | "damaged";
  /** How many of the disk's transfers have yet to finish with it. */
  readonly transfers: number;
  readonly object: number | null;
  readonly offset: number;
  /** An anon_vma plus 1, a file, or a slab. */
  readonly owner: number;
  /** Its copy on the disk, where swap comes first. */
  readonly block: number | null;
  readonly mapCount: number;
  readonly wiredCount: number;
  /** Found in the page tables, and not by the kernel's reverse mapping. */
  readonly mappings: readonly Mapping[];
  /** Combined from the descriptor and all the mappings. */
  readonly use: boolean;
  readonly modify: boolean;
  readonly savedDirty: boolean;
  readonly queue: string;
  readonly age: number;
  /** The order of the buddy block that it starts, or null if it starts none. */
  readonly order: number | null;
}

export interface PageQueue {
  readonly name: string;
  /** Oldest first. */
  readonly frames: readonly number[];
}

export interface Slot {
  readonly slot: number;
  readonly object: number;
  readonly offset: number;
}

export interface Zone {
  readonly name: string;
  readonly address: number;
  /** Its first frame, and one past its last. */
  readonly first: number;
  readonly end: number;
  readonly free: number;
  /** For each order, the first frame of each free block. */
  readonly freeBlocks: readonly (readonly number[])[];
}

export interface Cache {
  readonly name: string;
  readonly address: number;
  readonly objectSize: number;
  readonly order: number;
  readonly perSlab: number;
  /** How far into a slab its objects start. */
  readonly firstObject: number;
  readonly inUse: number;
  readonly slabs: readonly Slab[];
}

export interface Slab {
  readonly address: number;
  readonly list: "full" | "partial" | "empty";
  /** The addresses of its objects that are in use. */
  readonly taken: readonly number[];
}
