import type { Kernel } from "../../kernel/core/kernel.ts";
import { memlist, nevictions, nfaults, nwritebacks } from "../../kernel/include/globals.ts";
import { memblk } from "../../kernel/include/layouts.ts";
import { takenCount } from "../../kernel/paging/bitmap.ts";
import type { MachineFigure } from "../../kernel/unix/statistics.ts";
import { machineFigures } from "../../kernel/unix/statistics.ts";
import type { StackUse } from "../watch/check/stacks.ts";

/** Counts since boot, and then what is in use now. */
export interface Statistics {
  /** Instructions, plus a fixed charge for each piece of kernel work. */
  readonly steps: number;
  /** Simulated time, idle time included. */
  readonly milliseconds: number;
  readonly faults: number;
  readonly evictions: number;
  /** Evictions of dirty pages. */
  readonly writebacks: number;
  /** Pages read back from swap. */
  readonly swapReads: number;
  readonly tlbHits: number;
  readonly tlbMisses: number;
  readonly tlbFlushes: number;
  /** The total of the free list. */
  readonly freeBytes: number;
  readonly framesInUse: number;
  readonly swapSlotsInUse: number;
  /** The kernel's own directory and tables included. */
  readonly tablePagesInUse: number;
  /** The peak stack use of each C process. It is the checker that measures it. */
  readonly stacks: readonly StackUse[];
  /** Only with --unix: what vmstat gives. */
  readonly unix?: Readonly<Record<MachineFigure, number>>;
}

/** Those of any run. A booted kernel has some of ours, and two of its own. */
export interface AnyStatistics extends Partial<Statistics> {
  readonly interrupts?: number;
  /** Each check that could not be made, with the reason. */
  readonly checksOff?: readonly string[];
}

export function statisticsOf(kernel: Kernel, stacks: readonly StackUse[]): Statistics {
  const { ram, machine, map } = kernel;
  const unix = kernel.config.unix ? machineFigures(kernel) : undefined;
  const { tlb } = machine.mmu;
  return {
    steps: machine.steps,
    milliseconds: machine.timer.milliseconds,
    faults: ram.u32(nfaults),
    evictions: ram.u32(nevictions),
    writebacks: ram.u32(nwritebacks),
    swapReads: unix?.swapReads ?? machine.disk.reads,
    tlbHits: tlb.hits,
    tlbMisses: tlb.misses,
    tlbFlushes: tlb.flushes,
    freeBytes: ram.u32(memlist + memblk.mlength),
    framesInUse: unix ? map.frametab.length - unix.freeFrames : takenCount(ram, map.frames.taken),
    swapSlotsInUse: takenCount(ram, map.swapSlots),
    tablePagesInUse: takenCount(ram, map.pageTables.taken),
    stacks,
    ...(unix && { unix }),
  };
}
