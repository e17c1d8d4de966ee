// Where the tables of Unix's virtual memory lie: one after another, from `map.profileState`.
import type { Config } from "../core/config.ts";
import type { Kernel } from "../core/kernel.ts";
import { NPROC } from "../include/constants.ts";
import { WORD } from "../include/layouts.ts";
import type { Address } from "../include/types.ts";
import { ZONE_HIGH } from "./constants.ts";
import { cached, fileopen, inode, kmemcache, listhead, NFD, Queue, vmspace, zone } from "./layouts.ts";

let next = 0;

/** An array of structs among those tables. */
export class Area {
  readonly offset = next;

  constructor(
    readonly length: number,
    readonly stride: number,
  ) {
    next += length * stride;
  }

  at({ map }: Kernel, index: number): Address {
    return map.profileState + this.offset + index * this.stride;
  }

  indexOf(kernel: Kernel, row: Address): number {
    return (row - this.at(kernel, 0)) / this.stride;
  }

  rows(kernel: Kernel): Address[] {
    return Array.from({ length: this.length }, (_, index) => this.at(kernel, index));
  }
}

/** One unsigned word among them. */
export class Variable extends Area {
  constructor() {
    super(1, WORD);
  }

  get(kernel: Kernel): number {
    return kernel.ram.u32(this.at(kernel, 0));
  }

  set(kernel: Kernel, value: number): void {
    kernel.ram.setU32(this.at(kernel, 0), value);
  }

  add(kernel: Kernel, change = 1): void {
    kernel.ram.add(this.at(kernel, 0), change);
  }
}

/** Counts since boot. */
export const counters = {
  /** Faults that read nothing from the disk, and faults that did. */
  minorFaults: new Variable(),
  majorFaults: new Variable(),
  zeroFills: new Variable(),
  /** Pages copied, by a write after fork or to a private mapping of a file. */
  copies: new Variable(),
  collapses: new Variable(),
  swapReads: new Variable(),
  swapWrites: new Variable(),
  fileReads: new Variable(),
  fileWrites: new Variable(),
  failedReads: new Variable(),
  failedWrites: new Variable(),
  /** Inactive pages that were used again before they could be reclaimed. */
  reactivations: new Variable(),
  daemonRuns: new Variable(),
  writeBatches: new Variable(),
  swapOuts: new Variable(),
  swapIns: new Variable(),
  oomKills: new Variable(),
  /** Blocks that came from a lower zone than the highest that would have done. */
  zoneFallbacks: new Variable(),
  slabsReaped: new Variable(),
} as const;

export const variables = {
  /** How many frames are FR_LEAVING. */
  leaving: new Variable(),
  /** Writes that have failed since one last succeeded. */
  failuresInARow: new Variable(),
  /** The pageout daemon is woken at `freeMinimum` free frames or fewer, and works until it has `freeTarget`. */
  freeMinimum: new Variable(),
  freeTarget: new Variable(),
  /** The machine's steps at the last context switch. */
  lastSwitch: new Variable(),
  /** The time, the steps and the evictions when load control last checked the load. Dumps store these names. */
  lookedAt: new Variable(),
  stepsThen: new Variable(),
  evictionsThen: new Variable(),
} as const;

export const BUCKETS = 65536;

export const zonetab = new Area(ZONE_HIGH + 1, zone.size);
export const cachetab = new Area(64, kmemcache.size);
export const pagequeues = new Area(Object.keys(Queue).length, listhead.size);
export const spacetab = new Area(NPROC, vmspace.size);
export const inodetab = new Area(32, inode.size);
export const opentab = new Area(NPROC * NFD, fileopen.size);
/** Hash tables from an object and an offset to a `cached`. */
export const framehash = new Area(BUCKETS, WORD);
export const slothash = new Area(BUCKETS, WORD);
/** It has a row for each swap slot, so it comes last. */
export const swapmap = new Area(0, cached.size);

export function stateBytes({ swapPages }: Config): number {
  return swapmap.offset + swapPages * swapmap.stride;
}
