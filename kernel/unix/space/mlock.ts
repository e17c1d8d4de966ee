// A locked page is brought in at once, and its frame is wired: no way of reclaiming sees it. As on Linux, the
// range is widened to whole pages, and locks do not nest.
import { entryBase, type VirtualAddress } from "../../../machine/page-table.ts";
import { PAGE_SIZE } from "../../../machine/ram.ts";
import type { Kernel } from "../../core/kernel.ts";
import { checkStepLimit } from "../../core/step-limit.ts";
import { OK, SYSERR } from "../../include/constants.ts";
import { PAGE_FAULT_STEPS } from "../../include/costs.ts";
import { hex } from "../../include/hex.ts";
import type { Blocking, Status } from "../../include/types.ts";
import { roundUp } from "../../memory/memory-map.ts";
import { frameState } from "../../paging/frames.ts";
import { FR_LOADING, NONE, vment } from "../../paging/layouts.ts";
import { getpid } from "../../process/proctab.ts";
import { PROT_WRITE } from "../constants.ts";
import { PTE_WIRED, RG_LOCKED, RG_SHARED, vmregion } from "../layouts.ts";
import { pageableFrames } from "../reclaim/queues.ts";
import { clearBits, entryAt, pagesOf } from "../rmap/entries.ts";
import { populate } from "./bring-in.ts";
import { badMappedRange } from "./ranges.ts";
import { hasFlag, protectionOf, regionAt } from "./region.ts";
import { isolate } from "./region-map.ts";
import { allSpaces } from "./space.ts";

/** Enough for any one instruction. */
const FRAMES_LEFT_UNLOCKED = 6;
const TOO_MANY = `that would leave fewer than ${FRAMES_LEFT_UNLOCKED} frames for paging`;

export function* mlock(kernel: Kernel, address: VirtualAddress, length: number): Blocking<Status> {
  const pid = getpid(kernel);
  const [start, end] = [entryBase(address), roundUp(address + length, PAGE_SIZE)];
  const problem = badMappedRange(kernel, start, end - start);
  if (problem) return kernel.refuse(problem);
  const wired = [...pagesOf(kernel, pid, start, end)].filter(
    (page) => entryAt(kernel, pid, page) & PTE_WIRED,
  );
  if ((end - start) / PAGE_SIZE - wired.length > lockableFrames(kernel)) return kernel.refuse(TOO_MANY);
  if ((yield* setLocked(kernel, start, end, true)) === SYSERR) return SYSERR;

  for (let page = start; page < end; page += PAGE_SIZE) {
    kernel.machine.work(PAGE_FAULT_STEPS);
    checkStepLimit(kernel);
    // A private page is copied now if it may ever be written, so that the write takes no fault.
    const region = regionAt(kernel, pid, page);
    const write = (protectionOf(kernel, region) & PROT_WRITE) !== 0 && !hasFlag(kernel, region, RG_SHARED);
    const isMapped = yield* populate(kernel, pid, page, write);
    // Others may have locked pages too while this process waited for its own.
    if (isMapped && lockableFrames(kernel) >= 0) continue;
    yield* munlock(kernel, start, end - start);
    return kernel.refuse(isMapped ? TOO_MANY : `the page at ${hex(page)} cannot be read`);
  }
  return OK;
}

export function* munlock(kernel: Kernel, address: VirtualAddress, length: number): Blocking<Status> {
  const pid = getpid(kernel);
  const [start, end] = [entryBase(address), roundUp(address + length, PAGE_SIZE)];
  const problem = badMappedRange(kernel, start, end - start);
  if (problem) return kernel.refuse(problem);
  if ((yield* setLocked(kernel, start, end, false)) === SYSERR) return SYSERR;
  for (const page of pagesOf(kernel, pid, start, end)) clearBits(kernel, pid, page, PTE_WIRED);
  return OK;
}

/** How many more frames may be locked. */
function lockableFrames(kernel: Kernel): number {
  return pageableFrames(kernel) + framesArriving(kernel) - FRAMES_LEFT_UNLOCKED;
}

/** Frames that are being read into are on no queue, so they are found through the processes that wait for them. */
function framesArriving(kernel: Kernel): number {
  const awaited = allSpaces(kernel).map((pid) => kernel.ram.i32(kernel.map.vmtab.at(pid) + vment.vloading));
  return new Set(awaited.filter((frame) => frame !== NONE && frameState(kernel, frame) === FR_LOADING)).size;
}

function* setLocked(
  kernel: Kernel,
  start: VirtualAddress,
  end: VirtualAddress,
  locked: boolean,
): Blocking<Status> {
  const { ram } = kernel;
  const regions = yield* isolate(kernel, start, end);
  if (regions === SYSERR) return SYSERR;
  for (const region of regions)
    ram.setU32(
      region + vmregion.rgflags,
      (ram.u32(region + vmregion.rgflags) & ~RG_LOCKED) | (locked ? RG_LOCKED : 0),
    );
  return OK;
}
