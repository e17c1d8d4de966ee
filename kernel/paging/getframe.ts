import { halt } from "../core/halt.ts";
import type { Kernel } from "../core/kernel.ts";
import { checkStepLimit } from "../core/step-limit.ts";
import type { Blocking, Pid } from "../include/types.ts";
import { sleepms } from "../process/sleep.ts";
import { isFull, take } from "./bitmap.ts";
import { frameState, isInTransit, ownerOf } from "./frames.ts";
import { FR_MAPPED, FR_TABLE, frament, NONE } from "./layouts.ts";
import { pageout } from "./pageout.ts";
import { isEvictable, mustGiveWay, noteActivity, outranks, setWaiting } from "./pins.ts";

/** Takes the lowest free frame for the current process, reclaiming some if none is free. */
export function getframe(kernel: Kernel, pid: Pid): Blocking<number> {
  return inTurn(kernel, pid, tryGetframe);
}

/** Makes an attempt to find memory whenever it is this process's turn, until one does not return NONE. */
export function* inTurn<Found>(
  kernel: Kernel,
  pid: Pid,
  attempt: (kernel: Kernel, pid: Pid) => Found | typeof NONE,
): Blocking<Found> {
  for (;;) {
    noteActivity(kernel, pid);
    const found = mustGiveWay(kernel, pid) ? NONE : attempt(kernel, pid);
    if (found !== NONE) return found;

    // Every frame is in transit or spoken for. That lasts about as long as a transfer, so look again soon.
    setWaiting(kernel, pid, true);
    yield* sleepms(kernel, 1);
    setWaiting(kernel, pid, false);
    checkStepLimit(kernel);
  }
}

/** A table is needed at once, and where no one can block. So if its frame is in transit, the disk is polled. */
export function frameForTable(kernel: Kernel): number {
  const { ram, map } = kernel;
  if (isFull(ram, map.frames.taken)) reclaim(kernel);
  const frame = take(ram, map.frames.taken);
  if (frame === NONE) return NONE;
  ram.setU8(map.frametab.at(frame) + frament.frstate, FR_TABLE);
  if (isInTransit(kernel, frame)) kernel.machine.awaitDisk();
  return frame;
}

function tryGetframe(kernel: Kernel, pid: Pid): number {
  const { ram, map } = kernel;
  if (isFull(ram, map.frames.taken)) reclaim(kernel);
  if (isFull(ram, map.frames.taken)) takePinnedFrame(kernel, pid);
  return take(ram, map.frames.taken);
}

/** One sweep. The frames that it frees beyond the first are kept for later faults. */
function reclaim(kernel: Kernel): void {
  for (let freed = 0; freed < kernel.config.reclaimBatch; freed++) {
    if (findFrame(kernel, (frame) => isEvictable(kernel, frame)) === NONE) return;
    const victim = kernel.replacement.victim();
    const written = pageout(kernel, victim);
    kernel.profile.replaced?.(kernel, victim, written);
  }
}

/** The last resort, when no frame is evictable. */
function takePinnedFrame(kernel: Kernel, pid: Pid): void {
  const frame = findFrame(
    kernel,
    (frame) => frameState(kernel, frame) === FR_MAPPED && outranks(kernel, pid, ownerOf(kernel, frame)),
  );
  if (frame !== NONE) pageout(kernel, frame);
  else if (
    findFrame(kernel, (frame) => frameState(kernel, frame) !== FR_TABLE && ownerOf(kernel, frame) !== pid) ===
    NONE
  )
    tooFewFrames(kernel);
}

/** Searches from the last frame down, where the free frames that a sweep leaves behind are fewest. */
export function findFrame(
  kernel: Kernel,
  matches: (frame: number) => boolean,
  end = kernel.map.frametab.length,
): number {
  let frame = end - 1;
  while (frame >= 0 && !matches(frame)) frame--;
  return frame < 0 ? NONE : frame;
}

function tooFewFrames(kernel: Kernel): never {
  const count = kernel.map.frametab.length;
  halt(kernel, "exhausted", {
    kind: "too-few-frames",
    message: `this instruction needs at least ${count + 1} pages in memory at once, and there ${count === 1 ? "is 1 frame" : `are ${count} frames`}`,
    address: kernel.machine.mmu.cr2,
    notes: [
      "an access that straddles two pages needs both, and a block copy needs its source too; raise --frames",
    ],
  });
}
