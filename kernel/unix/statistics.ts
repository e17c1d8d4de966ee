// The calls by which a program measures the machine, a process or a page. Each figure is asked for by name.

import { entryBase, type VirtualAddress } from "../../machine/page-table.ts";
import { PAGE_SIZE } from "../../machine/ram.ts";
import { STEPS_PER_MILLISECOND } from "../../machine/timer.ts";
import type { Kernel } from "../core/kernel.ts";
import { NULL } from "../include/constants.ts";
import { hex } from "../include/hex.ts";
import type { Address, Pid, Syserr } from "../include/types.ts";
import { takenCount } from "../paging/bitmap.ts";
import { NONE } from "../paging/layouts.ts";
import { getpid, isbadpid, noSuchProcess } from "../process/proctab.ts";
import { freeFrames } from "./allocators/buddy.ts";
import { slabCount } from "./allocators/slab.ts";
import { allFiles } from "./files/inodes.ts";
import { mapCount } from "./frame-descriptor.ts";
import { Queue, vmspace } from "./layouts.ts";
import { type Location, locate } from "./objects/locate.ts";
import { chainOf } from "./objects/object.ts";
import { inFrames } from "./objects/page-index.ts";
import { needsWrite } from "./reclaim/evict.ts";
import { INACTIVE_QUEUES, queueLength } from "./reclaim/queues.ts";
import { entryAt, frameIn } from "./rmap/entries.ts";
import { limitOf } from "./sharing/allowance.ts";
import { workingSet } from "./sharing/working-set.ts";
import { endOf, objectOf, offsetAt, regionAt, regionsOf, startOf } from "./space/region.ts";
import { isSwappedOut, residentPages, spaceOf } from "./space/space.ts";
import { cachetab, counters } from "./state.ts";

const sum = (numbers: readonly number[]): number => numbers.reduce((a, b) => a + b, 0);

/** What is so now. The `counters` come with these. */
const GAUGES = {
  freeFrames: (kernel): number => freeFrames(kernel),
  wiredPages: (kernel): number => queueLength(kernel, Queue.wired),
  inactivePages: (kernel): number => sum(INACTIVE_QUEUES.map((queue) => queueLength(kernel, queue))),
  filePages: (kernel): number => sum(allFiles(kernel).map((file) => inFrames.count(kernel, file))),
  slabs: (kernel): number => sum(cachetab.rows(kernel).map((cache) => slabCount(kernel, cache))),
  swapSlots: ({ ram, map }): number => takenCount(ram, map.swapSlots),
  seeks: ({ machine }): number => machine.disk.seeks,
} satisfies Record<string, (kernel: Kernel) => number>;

const OF_PROCESS = {
  resident: residentPages,
  /** 0 if it has none. */
  limit: (kernel, pid): number => {
    const limit = limitOf(kernel, pid);
    return limit === Infinity ? 0 : limit;
  },
  workingSet,
  regions: (kernel, pid): number => regionsOf(kernel, pid).length,
  pages: (kernel, pid): number =>
    sum(regionsOf(kernel, pid).map((region) => endOf(kernel, region) - startOf(kernel, region))) / PAGE_SIZE,
  minorFaults: (kernel, pid): number => kernel.ram.u32(spaceOf(kernel, pid) + vmspace.spminor),
  majorFaults: (kernel, pid): number => kernel.ram.u32(spaceOf(kernel, pid) + vmspace.spmajor),
  swappedOut: (kernel, pid): number => Number(isSwappedOut(kernel, pid)),
} satisfies Record<string, (kernel: Kernel, pid: Pid) => number>;

interface Page extends Location {
  readonly region: Address;
  readonly entry: number;
}

const OF_PAGE = {
  resident: (_, { frame }): number => Number(frame !== NONE),
  mapped: (kernel, { entry }): number => Number(frameIn(kernel, entry) !== NONE),
  frame: (_, { frame }): number => frame,
  mapCount: (kernel, { frame }): number => (frame === NONE ? 0 : mapCount(kernel, frame)),
  dirty: (kernel, { frame }): number => Number(frame !== NONE && needsWrite(kernel, frame)),
  type: (_, { type }): number => type,
  device: (_, { device }): number => device,
  block: (_, { block }): number => block,
  chain: (kernel, { region }): number => chainOf(kernel, objectOf(kernel, region)).length,
} satisfies Record<string, (kernel: Kernel, page: Page) => number>;

export type MachineFigure = keyof typeof counters | keyof typeof GAUGES;
export type ProcessFigure = keyof typeof OF_PROCESS;
export type PageFigure = keyof typeof OF_PAGE;

export function machineFigures(kernel: Kernel): Record<MachineFigure, number> {
  return Object.fromEntries([
    ...Object.entries(counters).map(([name, counter]) => [name, counter.get(kernel)]),
    ...Object.entries(GAUGES).map(([name, gauge]) => [name, gauge(kernel)]),
  ]);
}

export function vmstat(kernel: Kernel, name: string): number | Syserr {
  if (isIn(counters, name)) return counters[name].get(kernel);
  return isIn(GAUGES, name) ? GAUGES[name](kernel) : noSuchFigure(kernel, { ...counters, ...GAUGES });
}

export function procstat(kernel: Kernel, pid: Pid, name: string): number | Syserr {
  if (isbadpid(kernel, pid)) return noSuchProcess(kernel, pid);
  return isIn(OF_PROCESS, name) ? OF_PROCESS[name](kernel, pid) : noSuchFigure(kernel, OF_PROCESS);
}

/** It touches nothing, and takes no fault. */
export function pagestat(kernel: Kernel, address: VirtualAddress, name: string): number | Syserr {
  const pid = getpid(kernel);
  const region = regionAt(kernel, pid, address);
  if (region === NULL) return kernel.refuse(`${hex(address)} is in no region`);
  if (!isIn(OF_PAGE, name)) return noSuchFigure(kernel, OF_PAGE);
  const location = locate(kernel, objectOf(kernel, region), offsetAt(kernel, region, address));
  return OF_PAGE[name](kernel, { ...location, region, entry: entryAt(kernel, pid, entryBase(address)) });
}

/** Since boot. It wraps round after 71 minutes. */
export function microseconds({ machine: { timer } }: Kernel): number {
  return Math.floor((timer.milliseconds + 1 - timer.stepsToTick / STEPS_PER_MILLISECOND) * 1000) >>> 0;
}

function isIn<Figures extends object>(figures: Figures, name: string): name is string & keyof Figures {
  return Object.hasOwn(figures, name);
}

function noSuchFigure(kernel: Kernel, figures: object): Syserr {
  return kernel.refuse(`the figures are ${Object.keys(figures).join(", ")}`);
}
