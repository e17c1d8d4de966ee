import type { Kernel } from "../core/kernel.ts";
import { checkStepLimit } from "../core/step-limit.ts";
import type { Blocking, Pid } from "../include/types.ts";
import { sleepms } from "../process/sleep.ts";
import { isFull, take } from "./bitmap.ts";
import { tooFewFrames } from "./diagnostics.ts";
import { findFrame, frameState, ownerOf } from "./frames.ts";
import { FR_MAPPED, FR_TABLE, NONE } from "./layouts.ts";
import { pageout } from "./pageout.ts";
import { askForTurn, isEvictable, outranks, setWaiting } from "./pins.ts";

/** Takes the lowest free frame for the current process. If none is free, the policy chooses pages to evict. */
export function* getframe(kernel: Kernel, pid: Pid): Blocking<number> {
  const { ram, map, pager, replacement } = kernel;
  for (;;) {
    if (askForTurn(kernel, pid)) {
      for (let freed = 0; wantsVictim(kernel, freed); freed++)
        pager.evictVictim(kernel, replacement.victim());
      if (isFull(ram, map.frames.taken)) evictPinnedPage(kernel, pid);
      const frame = take(ram, map.frames.taken);
      if (frame !== NONE) return frame;
    }
    yield* waitForFrame(kernel, pid);
  }
}

/**
 * Whether a sweep that has freed so many frames should free another. It starts only when no frame is free, and
 * then frees a whole batch if it can, so that the next few faults need no sweep.
 */
export function wantsVictim(kernel: Kernel, freed: number): boolean {
  const isWanted =
    freed === 0 ? isFull(kernel.ram, kernel.map.frames.taken) : freed < kernel.config.reclaimBatch;
  return isWanted && findFrame(kernel, (frame) => isEvictable(kernel, frame)) !== NONE;
}

/** The last resort, when every page is pinned: it takes one from a process whose ticket ranks lower. */
function evictPinnedPage(kernel: Kernel, pid: Pid): void {
  const isOutranked = (frame: number): boolean =>
    frameState(kernel, frame) === FR_MAPPED && outranks(kernel, pid, ownerOf(kernel, frame));
  const isAnothers = (frame: number): boolean =>
    frameState(kernel, frame) !== FR_TABLE && ownerOf(kernel, frame) !== pid;
  const frame = findFrame(kernel, isOutranked);
  if (frame !== NONE) pageout(kernel, frame);
  else if (findFrame(kernel, isAnothers) === NONE) tooFewFrames(kernel);
}

/** Every frame is in transit or promised to another. That lasts about as long as a transfer, so the wait is short. */
export function* waitForFrame(kernel: Kernel, pid: Pid): Blocking<void> {
  setWaiting(kernel, pid, true);
  yield* sleepms(kernel, 1);
  setWaiting(kernel, pid, false);
  checkStepLimit(kernel);
}
