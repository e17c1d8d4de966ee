// Swapping a whole process out and back in. load-control.ts decides which, and when.

import type { Kernel } from "../../core/kernel.ts";
import { checkStepLimit } from "../../core/step-limit.ts";
import type { Blocking, Pid } from "../../include/types.ts";
import { NONE } from "../../paging/layouts.ts";
import { returnTicket } from "../../paging/pins.ts";
import { sleepms } from "../../process/sleep.ts";
import { mapCount } from "../frame-descriptor.ts";
import { PTE_SEEN, PTE_WIRED, vmspace } from "../layouts.ts";
import { canLeave, evict, needsWrite } from "../reclaim/evict.ts";
import { pageableFrames } from "../reclaim/queues.ts";
import { evictTogether } from "../reclaim/write-batch.ts";
import { entryAt, frameIn, pagesOf, setBits, unmapPage } from "../rmap/entries.ts";
import { populate } from "../space/bring-in.ts";
import { isSwappedOut, spaceOf } from "../space/space.ts";
import { counters } from "../state.ts";
import { startWindow, workingSet } from "./working-set.ts";

/** A process that is out has no mappings, so it stops here at its next access. It reads its pages back itself. */
export function* awaitSwapIn(kernel: Kernel, pid: Pid): Blocking<void> {
  while (isSwappedOut(kernel, pid)) {
    returnTicket(kernel, pid);
    while (isSwappedOut(kernel, pid)) {
      yield* sleepms(kernel, 1);
      checkStepLimit(kernel);
    }
    const pages = [...pagesOf(kernel, pid)].slice(
      0,
      Math.min(workingSet(kernel, pid), pageableFrames(kernel)),
    );
    startWindow(kernel, pid);
    for (const page of pages) if (!isSwappedOut(kernel, pid)) yield* populate(kernel, pid, page, false);
  }
}

export function swapIn(kernel: Kernel, pid: Pid): void {
  setSwapped(kernel, pid, false);
  counters.swapIns.add(kernel);
  kernel.on.swappedIn?.(pid);
}

/** Each entry is left marked, as the record of what to bring back. Locked pages stay, and so do shared ones. */
export function swapOut(kernel: Kernel, pid: Pid): void {
  kernel.ram.setU32(spaceOf(kernel, pid) + vmspace.spworkingset, workingSet(kernel, pid));
  const dirty: number[] = [];
  for (const page of pagesOf(kernel, pid)) {
    const entry = entryAt(kernel, pid, page);
    const frame = frameIn(kernel, entry);
    if (frame === NONE || entry & PTE_WIRED) continue;
    setBits(kernel, pid, page, PTE_SEEN);
    unmapPage(kernel, pid, page);
    if (mapCount(kernel, frame) > 0 || !canLeave(kernel, frame)) continue;
    if (needsWrite(kernel, frame)) dirty.push(frame);
    else evict(kernel, frame);
  }
  evictTogether(kernel, dirty);
  setSwapped(kernel, pid, true);
  counters.swapOuts.add(kernel);
}

function setSwapped(kernel: Kernel, pid: Pid, swapped: boolean): void {
  const { ram, machine } = kernel;
  ram.setU32(spaceOf(kernel, pid) + vmspace.spswapped, Number(swapped));
  ram.setU32(spaceOf(kernel, pid) + vmspace.spsince, machine.timer.milliseconds);
}
