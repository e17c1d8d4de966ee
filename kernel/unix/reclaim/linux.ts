// The life cycle of a page in early Linux 2.4. An active page's age goes up by 3 when it is found used, and is
// halved when it is not. At 0 the page is unmapped and becomes inactive: dirty until it has been written, and then
// clean, from where frames are taken. Until then it is still in its object, so touching it is a minor fault.
import type { Kernel } from "../../core/kernel.ts";
import { isInTransit } from "../../paging/frames.ts";
import { NONE } from "../../paging/layouts.ts";
import { descriptorOf } from "../frame-descriptor.ts";
import { pagedesc, Queue } from "../layouts.ts";
import { testAndClearUsed, unmapEverywhere } from "../rmap/rmap.ts";
import { canLeave, evictFirst, launder, needsWrite } from "./evict.ts";
import { framesOn, moveTo, oldestOn, queuedFrames, queueLength, queueOf } from "./queues.ts";
import type { Reclaimer } from "./reclaimer.ts";

const AGE_UP = 3;
const OLDEST_AGE = 64;
/** Enough to take the oldest age to 0. */
const MOST_LAPS = 9;
const INACTIVE_SHARE = 1 / 4;

export const linuxLifeCycle: Reclaimer = {
  reclaim(kernel: Kernel, spare: number): boolean {
    const target = Math.ceil(queuedFrames(kernel) * INACTIVE_SHARE);
    refillInactive(kernel, target);
    const oldestDirty = framesOn(kernel, Queue.inactiveDirty, kernel.config.writeBatch);
    if (queueLength(kernel, Queue.inactiveClean) <= target / 2)
      for (const frame of oldestDirty) launder(kernel, frame);

    evictFirst(kernel, [oldestOn(kernel, Queue.inactiveClean), ...oldestDirty, spare]);
    return true;
  },

  written(kernel: Kernel, frame: number): void {
    if (queueOf(kernel, frame) === Queue.inactiveDirty && isClean(kernel, frame))
      moveTo(kernel, frame, Queue.inactiveClean);
  },
};

function refillInactive(kernel: Kernel, target: number): void {
  const inactive = (): number =>
    queueLength(kernel, Queue.inactiveClean) + queueLength(kernel, Queue.inactiveDirty);
  for (
    let visitsLeft = MOST_LAPS * queuedFrames(kernel);
    visitsLeft > 0 && inactive() < target;
    visitsLeft--
  ) {
    const frame = oldestOn(kernel, Queue.active);
    if (frame === NONE) return;
    if (age(kernel, frame) > 0 || !canLeave(kernel, frame)) moveTo(kernel, frame, Queue.active);
    else {
      unmapEverywhere(kernel, frame);
      moveTo(kernel, frame, isClean(kernel, frame) ? Queue.inactiveClean : Queue.inactiveDirty);
    }
  }
}

/** Returns the new age. */
function age(kernel: Kernel, frame: number): number {
  const field = descriptorOf(kernel, frame) + pagedesc.pgage;
  const old = kernel.ram.u8(field);
  const aged = testAndClearUsed(kernel, frame) ? Math.min(old + AGE_UP, OLDEST_AGE) : old >> 1;
  kernel.ram.setU8(field, aged);
  return aged;
}

function isClean(kernel: Kernel, frame: number): boolean {
  return !needsWrite(kernel, frame) && !isInTransit(kernel, frame);
}
