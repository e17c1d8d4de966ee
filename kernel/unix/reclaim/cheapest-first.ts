// Takes the page that costs least to evict: one of a file that no one maps, or else a clean one, or else a dirty
// one. Among equals, a page that has been used gets a second chance.
import type { Kernel } from "../../core/kernel.ts";
import { NONE } from "../../paging/layouts.ts";
import { Queue } from "../layouts.ts";
import { testAndClearUsed } from "../rmap/rmap.ts";
import { canLeave, evictFirst, isDiscardable, needsWrite } from "./evict.ts";
import { forgetCost, framesOn, moveTo, oldestOn, queueLength } from "./queues.ts";
import type { Reclaimer } from "./reclaimer.ts";

export const cheapestFirst: Reclaimer = {
  reclaim(kernel: Kernel, spare: number): boolean {
    // Here the active queue has the pages whose cost is yet to be looked at.
    for (const frame of framesOn(kernel, Queue.active, Infinity))
      moveTo(kernel, frame, queueFor(kernel, frame));
    let victim = NONE;
    for (const queue of [Queue.discardable, Queue.clean, Queue.dirty])
      if (victim === NONE) victim = victimOn(kernel, queue);
    evictFirst(kernel, [victim, spare]);
    return true;
  },

  written: forgetCost,
};

/** The kernel is not told when a page becomes dearer, so it may find that one belongs on a later queue. */
function victimOn(kernel: Kernel, queue: number): number {
  for (
    let visitsLeft = 2 * Math.min(queueLength(kernel, queue), kernel.config.frames);
    visitsLeft > 0;
    visitsLeft--
  ) {
    const frame = oldestOn(kernel, queue);
    if (frame === NONE) break;
    const belongs = queueFor(kernel, frame);
    if (belongs <= queue && !testAndClearUsed(kernel, frame) && canLeave(kernel, frame)) return frame;
    moveTo(kernel, frame, Math.max(belongs, queue));
  }
  return NONE;
}

function queueFor(kernel: Kernel, frame: number): number {
  if (isDiscardable(kernel, frame)) return Queue.discardable;
  return needsWrite(kernel, frame) ? Queue.dirty : Queue.clean;
}
