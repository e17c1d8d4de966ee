export const RECLAIM_MODES = ["policy", "bsd", "linux", "cheapest"] as const;
export const ALLOCATION_MODES = ["global", "local", "pff"] as const;

export interface UnixSettings {
  /** Whether the kernel has the virtual memory of Unix. The settings below need it. */
  readonly unix: boolean;
  /** How frames are reclaimed: by the replacement policy, or as one of the others does. */
  readonly reclaim: (typeof RECLAIM_MODES)[number];
  /** For bsd: how many frames the daemon keeps free. 0 lets it choose. */
  readonly freeTarget: number;
  /** For bsd and linux: the most dirty pages that are written at one go. */
  readonly writeBatch: number;
  /** How frames are shared out among processes. */
  readonly allocation: (typeof ALLOCATION_MODES)[number];
  /** The most pages that a process may have mapped. 0 means no limit. */
  readonly residentLimit: number;
  /** The window of a working set, in milliseconds of the process's own CPU time. */
  readonly workingSetWindow: number;
  /** For pff: a process whose faults are closer than this, in microseconds of its CPU time, gets more frames. */
  readonly pffInterval: number;
  /** Whether whole processes are swapped out to end thrashing. */
  readonly loadControl: boolean;
  /** Whether fork copies every private page at once, and not at the first write. */
  readonly eagerFork: boolean;
  /** The length of an address space, in bytes. */
  readonly addressLimit: number;
  /** The physical addresses at which the DMA zone and the normal zone end. */
  readonly dmaLimit: number;
  readonly normalLimit: number;
  /** The share of the disk's reads, and of its writes, that fail. */
  readonly readErrors: number;
  readonly writeErrors: number;
}

declare module "../core/config.ts" {
  interface Config extends UnixSettings {}
}

export const UNIX_DEFAULTS: UnixSettings = {
  unix: false,
  reclaim: "policy",
  freeTarget: 0,
  writeBatch: 16,
  allocation: "global",
  residentLimit: 0,
  workingSetWindow: 10,
  pffInterval: 1000,
  loadControl: false,
  eagerFork: false,
  addressLimit: 1 << 30,
  dmaLimit: 16 << 20,
  normalLimit: 896 << 20,
  readErrors: 0,
  writeErrors: 0,
};
