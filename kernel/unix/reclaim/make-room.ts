// Where every request for memory waits until it can be met. Requests take turns by Xinu's tickets (see pins.ts).

import type { Kernel } from "../../core/kernel.ts";
import { nwaiting } from "../../include/globals.ts";
import type { Blocking, Pid } from "../../include/types.ts";
import { findFrame, frameState, ownerOf } from "../../paging/frames.ts";
import { waitForFrame } from "../../paging/getframe.ts";
import { FR_LOADING, FR_MAPPED, NONE } from "../../paging/layouts.ts";
import { askForTurn, outranks, takeTicket } from "../../paging/pins.ts";
import { getpid } from "../../process/proctab.ts";
import { freeFrames, zoneEnd } from "../allocators/buddy.ts";
import { reapSlabs } from "../allocators/slab.ts";
import { ZONE_HIGH } from "../constants.ts";
import { FR_LEAVING } from "../layouts.ts";
import { trimGreediest } from "../sharing/allowance.ts";
import { killLargest } from "../sharing/oom-killer.ts";
import { variables } from "../state.ts";
import { canBeSaved, canLeave, evict } from "./evict.ts";
import { reclaimerOf } from "./modes.ts";

/** Returns with a frame free for a page. A fault cannot fail, so if all else does, a process is killed. */
export function* awaitFreeFrame(kernel: Kernel): Blocking<void> {
  while (!(yield* makeRoom(kernel, ZONE_HIGH, () => freeFrames(kernel) > 0))) yield* killLargest(kernel);
}

/** Frees memory in `zone` and below until `isEnough` says so. Returns false if there is no more to free. */
export function* makeRoom(kernel: Kernel, zone: number, isEnough: () => boolean): Blocking<boolean> {
  const pid = getpid(kernel);
  takeTicket(kernel, pid);
  for (;;) {
    const progress = askForTurn(kernel, pid) ? freeEnough(kernel, pid, zone, isEnough) : "wait";
    if (progress === "some") reclaimerOf(kernel).allocating?.(kernel);
    if (progress === "none") variables.failuresInARow.set(kernel, 0);
    if (progress !== "wait") return progress === "some";
    yield* waitForFrame(kernel, pid);
  }
}

/** Memory has been freed, or some will be if the caller waits, or none can be. */
type Progress = "some" | "wait" | "none";

function freeEnough(kernel: Kernel, pid: Pid, zone: number, isEnough: () => boolean): Progress {
  // Each round frees a frame or starts to, so the frames bound the rounds.
  for (let rounds = 0; !isEnough(); rounds++) {
    const progress =
      rounds > 2 * kernel.config.frames ? "wait" : freeSome(kernel, pid, zoneEnd(kernel, zone));
    if (progress !== "some") return progress;
  }
  return "some";
}

/** Tries each way to free a frame below `end`, from the least harmful on. */
function freeSome(kernel: Kernel, pid: Pid, end: number): Progress {
  if (reapSlabs(kernel) > 0) return "some";
  // Each process that is waiting has a frame on its way already.
  if (variables.leaving.get(kernel) > kernel.ram.i32(nwaiting)) return "wait";
  if (trimGreediest(kernel)) return "some";

  const spare = findFrame(kernel, (frame) => canLeave(kernel, frame), end);
  if (spare === NONE) return evictPinnedOrWait(kernel, pid, end);
  if (freeFrames(kernel) === 0) return reclaimerOf(kernel).reclaim(kernel, spare) ? "some" : "wait";
  // Frames are free, but not the right ones. Going down in address order frees neighbours, which join.
  evict(kernel, spare);
  return "some";
}

/**
 * The last resort, when no page can leave. Unlike Xinu's pager, it must first let transfers end, since they hold
 * their frames, and can take only a page that can be saved. Finding none is no halt: a call fails, or a process is killed.
 */
function evictPinnedOrWait(kernel: Kernel, pid: Pid, end: number): Progress {
  const isAnothers = (frame: number): boolean =>
    frameState(kernel, frame) === FR_MAPPED && ownerOf(kernel, frame) !== pid && canBeSaved(kernel, frame);
  const isMoving = (frame: number): boolean => [FR_LOADING, FR_LEAVING].includes(frameState(kernel, frame));
  if (findFrame(kernel, isMoving, end) !== NONE) return "wait";
  const taken = findFrame(
    kernel,
    (frame) => isAnothers(frame) && outranks(kernel, pid, ownerOf(kernel, frame)),
    end,
  );
  if (taken === NONE) return findFrame(kernel, isAnothers, end) === NONE ? "none" : "wait";
  evict(kernel, taken);
  return "some";
}
