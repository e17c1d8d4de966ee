// The end of a transfer, which may have failed.
import type { Completion } from "../../../machine/disk.ts";
import type { Kernel } from "../../core/kernel.ts";
import { NPROC, NULL, PR_PAGE } from "../../include/constants.ts";
import type { Blocking, Pid } from "../../include/types.ts";
import { frameState, isInTransit } from "../../paging/frames.ts";
import { FR_LOADING, FR_MAPPED, NONE, PTE_SAVED_DIRTY, vment } from "../../paging/layouts.ts";
import { stateOf } from "../../process/proctab.ts";
import { ready } from "../../process/resched.ts";
import { addBits, objectIn } from "../frame-descriptor.ts";
import { FR_LEAVING, vmspace } from "../layouts.ts";
import { releaseFrame } from "../objects/page-cache.ts";
import { hasSpace, spaceOf } from "../space/space.ts";
import { counters, variables } from "../state.ts";
import { needsWrite } from "./evict.ts";
import { reclaimerOf } from "./modes.ts";
import { admit } from "./queues.ts";
import { wakeFrameWaiters } from "./waking.ts";

/** A page that could not be written is dirty again, and keeps its frame. One that could not be read is still on the disk. */
export function* transferred(
  kernel: Kernel,
  frame: number,
  { direction, failed }: Completion,
): Blocking<void> {
  if (failed) {
    (direction === "read" ? counters.failedReads : counters.failedWrites).add(kernel);
    kernel.on.diskFailed?.(direction, frame);
  }
  if (direction === "write") {
    variables.failuresInARow.set(kernel, failed ? variables.failuresInARow.get(kernel) + 1 : 0);
    if (failed) addBits(kernel, frame, PTE_SAVED_DIRTY);
  }
  if (isInTransit(kernel, frame)) return;

  const state = frameState(kernel, frame);
  yield* wakeWaitersFor(kernel, frame, state === FR_LOADING && failed);
  if (state === FR_LOADING && failed) releaseFrame(kernel, frame);
  if (state === FR_MAPPED) reclaimerOf(kernel).written?.(kernel, frame);
  if (state === FR_LEAVING) {
    variables.leaving.add(kernel, -1);
    if (objectIn(kernel, frame) !== NULL && needsWrite(kernel, frame)) admit(kernel, frame);
    else releaseFrame(kernel, frame);
  }
  yield* wakeFrameWaiters(kernel);
}

/** Whether the page that the process has just waited for could not be read. */
export function takeReadFailure(kernel: Kernel, pid: Pid): boolean {
  const field = spaceOf(kernel, pid) + vmspace.spfailed;
  const failed = kernel.ram.u32(field) !== 0;
  kernel.ram.setU32(field, 0);
  return failed;
}

function* wakeWaitersFor(kernel: Kernel, frame: number, unreadable: boolean): Blocking<void> {
  const { ram, map } = kernel;
  for (let pid = 0; pid < NPROC; pid++) {
    const awaited = map.vmtab.at(pid) + vment.vloading;
    if (ram.i32(awaited) !== frame || !hasSpace(kernel, pid)) continue;
    ram.setI32(awaited, NONE);
    ram.setU32(spaceOf(kernel, pid) + vmspace.spfailed, Number(unreadable));
    if (stateOf(ram, pid) === PR_PAGE) yield* ready(kernel, pid);
  }
}
