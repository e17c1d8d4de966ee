// 4.4BSD's pageout daemon. The allocator wakes it when free frames run short, and it frees some ahead of need,
// so that a fault seldom has to wait for a write. A page at the front of the active queue goes to its tail if it has been
// used, and otherwise to the inactive queue. It is freed if it reaches the front of that without having been used.

import type { Kernel } from "../../core/kernel.ts";
import { checkStepLimit } from "../../core/step-limit.ts";
import { DEFER_START, DEFER_STOP, EMPTY, MINSTK, NPROC, PR_RECV } from "../../include/constants.ts";
import { prcount, proctab } from "../../include/globals.ts";
import { procent } from "../../include/layouts.ts";
import type { Blocking } from "../../include/types.ts";
import { getstk } from "../../memory/getstk.ts";
import { NONE } from "../../paging/layouts.ts";
import { initProcess } from "../../process/create.ts";
import { setState, stateOf } from "../../process/proctab.ts";
import { resched, resched_cntl } from "../../process/resched.ts";
import { freeFrames } from "../allocators/buddy.ts";
import { reapSlabs } from "../allocators/slab.ts";
import { ENTRY_STEPS } from "../costs.ts";
import { Queue } from "../layouts.ts";
import { testAndClearUsed } from "../rmap/rmap.ts";
import { counters, variables } from "../state.ts";
import { canLeave, evict, needsWrite } from "./evict.ts";
import { framesOn, moveTo, oldestOn, queuedFrames, queueLength, reactivate } from "./queues.ts";
import type { Reclaimer } from "./reclaimer.ts";
import { wake, wakeFrameWaiters } from "./waking.ts";
import { evictTogether } from "./write-batch.ts";

/** The last row of the process table, which create never gives out here. */
export const DAEMON_PID = NPROC - 1;
const DAEMON_PRIORITY = 32767;
/** It keeps this share of the pages inactive. */
const INACTIVE_SHARE = 1 / 3;

export const bsdDaemon: Reclaimer = {
  start(kernel: Kernel): void {
    const { ram, config } = kernel;
    const target = config.freeTarget || Math.min(Math.ceil(config.frames / 8), 32);
    variables.freeTarget.set(kernel, target);
    variables.freeMinimum.set(kernel, Math.ceil(target / 4));

    const stack = getstk(kernel, MINSTK);
    initProcess(kernel, DAEMON_PID, { priority: DAEMON_PRIORITY, name: "pageout", stack, length: MINSTK });
    // It has no parent, and is not among the user processes whose end is the end of the run.
    ram.setI32(proctab.at(DAEMON_PID) + procent.prparent, EMPTY);
    ram.add(prcount, -1);
    setState(ram, DAEMON_PID, PR_RECV);
    kernel.threads[DAEMON_PID] = { continuation: pageoutDaemon(kernel) };
    kernel.on.created?.(DAEMON_PID);
  },

  allocating(kernel: Kernel): void {
    if (freeOrLeaving(kernel) <= variables.freeMinimum.get(kernel)) wakeDaemon(kernel);
  },

  reclaim(kernel: Kernel): boolean {
    wakeDaemon(kernel);
    return false;
  },
};

function wakeDaemon(kernel: Kernel): void {
  if (stateOf(kernel.ram, DAEMON_PID) === PR_RECV) wake(kernel, DAEMON_PID);
}

function* pageoutDaemon(kernel: Kernel): Blocking<never> {
  for (;;) {
    counters.daemonRuns.add(kernel);
    reapSlabs(kernel);
    scan(kernel);
    kernel.machine.work(ENTRY_STEPS);
    checkStepLimit(kernel);

    yield* resched_cntl(kernel, DEFER_START);
    if (freeFrames(kernel) > 0) yield* wakeFrameWaiters(kernel);
    setState(kernel.ram, DAEMON_PID, PR_RECV);
    yield* resched(kernel);
    yield* resched_cntl(kernel, DEFER_STOP);
  }
}

/** Frees clean pages as it meets them, and saves up the dirty ones to be written together. */
function scan(kernel: Kernel): void {
  const dirty: number[] = [];
  let freed = 0;
  const isShort = (): boolean => freeOrLeaving(kernel) + dirty.length < variables.freeTarget.get(kernel);
  // In one lap every use bit is cleared, so after three nothing is left that can go.
  for (let visitsLeft = 3 * queuedFrames(kernel); visitsLeft > 0 && isShort(); visitsLeft--) {
    refillInactive(kernel);
    const frame = oldestOn(kernel, Queue.inactive);
    if (frame === NONE) continue;
    kernel.machine.work(ENTRY_STEPS);
    if (testAndClearUsed(kernel, frame)) reactivate(kernel, frame);
    else if (!canLeave(kernel, frame)) moveTo(kernel, frame, Queue.active);
    else if (needsWrite(kernel, frame)) {
      moveTo(kernel, frame, Queue.none);
      dirty.push(frame);
    } else {
      evict(kernel, frame);
      freed++;
    }
  }
  for (const frame of dirty) moveTo(kernel, frame, Queue.active);
  evictTogether(kernel, dirty);
  kernel.on.daemonRan?.(freed, dirty.length);
}

function refillInactive(kernel: Kernel): void {
  const wanted = Math.ceil(queuedFrames(kernel) * INACTIVE_SHARE) - queueLength(kernel, Queue.inactive);
  for (const frame of framesOn(kernel, Queue.active, wanted))
    moveTo(kernel, frame, testAndClearUsed(kernel, frame) ? Queue.active : Queue.inactive);
}

function freeOrLeaving(kernel: Kernel): number {
  return freeFrames(kernel) + variables.leaving.get(kernel);
}
