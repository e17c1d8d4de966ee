// Denning's working set: the pages that a process has used in a window of its own CPU time. The use bits say
// which they are. Reclaiming clears those too, and evicts pages, so it leaves PTE_SEEN in their place.
import { PTE_ACCESSED } from "../../../machine/page-table.ts";
import { STEPS_PER_MILLISECOND } from "../../../machine/timer.ts";
import type { Kernel } from "../../core/kernel.ts";
import type { Pid } from "../../include/types.ts";
import { PTE_SEEN, vmspace } from "../layouts.ts";
import { clearBits, entryAt, pagesOf } from "../rmap/entries.ts";
import { hasSpace, spaceOf } from "../space/space.ts";
import { windowEnded } from "./allowance.ts";
import { chargeCpu, cpuSince } from "./cpu-time.ts";

const USED = PTE_ACCESSED | PTE_SEEN;

/** Ends the current process's window, if it has lasted long enough. */
export function sampleIfDue(kernel: Kernel, pid: Pid): void {
  const window = kernel.config.workingSetWindow * STEPS_PER_MILLISECOND;
  if (!hasSpace(kernel, pid) || cpuSince(kernel, vmspace.spwindow) < window) return;
  const pages = pagesUsed(kernel, pid);
  kernel.ram.setU32(spaceOf(kernel, pid) + vmspace.spworkingset, pages);
  windowEnded(kernel, pid, pages);
  startWindow(kernel, pid);
}

export function startWindow(kernel: Kernel, pid: Pid): void {
  for (const page of pagesOf(kernel, pid)) clearBits(kernel, pid, page, USED);
  kernel.ram.setU32(spaceOf(kernel, pid) + vmspace.spwindow, chargeCpu(kernel, pid));
}

/** The size of the last window's set, or of this window's so far if that is larger already. */
export function workingSet(kernel: Kernel, pid: Pid): number {
  return Math.max(kernel.ram.u32(spaceOf(kernel, pid) + vmspace.spworkingset), pagesUsed(kernel, pid));
}

function pagesUsed(kernel: Kernel, pid: Pid): number {
  let count = 0;
  for (const page of pagesOf(kernel, pid)) if (entryAt(kernel, pid, page) & USED) count++;
  return count;
}
