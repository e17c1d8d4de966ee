// Writing dirty pages of files to the disk, and waiting for them to get there.
import type { VirtualAddress } from "../../../machine/page-table.ts";
import { PAGE_SIZE } from "../../../machine/ram.ts";
import type { Kernel } from "../../core/kernel.ts";
import { NULL, OK } from "../../include/constants.ts";
import type { Address, Blocking, Status } from "../../include/types.ts";
import { roundUp } from "../../memory/memory-map.ts";
import { frameState, isInTransit } from "../../paging/frames.ts";
import { FR_LOADING } from "../../paging/layouts.ts";
import { awaitTransfer } from "../../paging/pagein.ts";
import { getpid } from "../../process/proctab.ts";
import { reapSlabs } from "../allocators/slab.ts";
import { offsetIn } from "../frame-descriptor.ts";
import { isFile } from "../objects/object.ts";
import { framesOf } from "../objects/page-cache.ts";
import { canLeave, evict, isDiscardable, launder } from "../reclaim/evict.ts";
import { badMappedRange } from "../space/ranges.ts";
import { endOf, objectOf, offsetAt, regionsIn, startOf } from "../space/region.ts";
import { counters } from "../state.ts";
import { inodeOf, notOpen, openFile } from "./descriptors.ts";
import { allFiles } from "./inodes.ts";

export function* fsync(kernel: Kernel, fd: number): Blocking<Status> {
  const opened = openFile(kernel, fd);
  if (opened === NULL) return notOpen(kernel, fd);
  return yield* flush(kernel, inOrder(kernel, inodeOf(kernel, opened)));
}

/** Only shared regions of files have anything to write. */
export function* msync(kernel: Kernel, start: VirtualAddress, length: number): Blocking<Status> {
  const problem = badMappedRange(kernel, start, length);
  if (problem) return kernel.refuse(problem);
  const end = start + roundUp(length, PAGE_SIZE);
  const frames = regionsIn(kernel, getpid(kernel), start, end)
    .filter((region) => isFile(kernel, objectOf(kernel, region)))
    .flatMap((region) =>
      inOrder(
        kernel,
        objectOf(kernel, region),
        offsetAt(kernel, region, Math.max(start, startOf(kernel, region))),
        offsetAt(kernel, region, Math.min(end, endOf(kernel, region))),
      ),
    );
  return yield* flush(kernel, frames);
}

export function sync(kernel: Kernel): Blocking<Status> {
  return flush(
    kernel,
    allFiles(kernel).flatMap((file) => inOrder(kernel, file)),
  );
}

/** Frees the clean pages of files that no one maps, and the empty slabs. */
export function drop_caches(kernel: Kernel): Status {
  for (const frame of allFiles(kernel).flatMap((file) => framesOf(kernel, file)))
    if (canLeave(kernel, frame) && isDiscardable(kernel, frame)) evict(kernel, frame);
  reapSlabs(kernel);
  return OK;
}

function inOrder(kernel: Kernel, file: Address, start?: number, end?: number): number[] {
  return framesOf(kernel, file, start, end).sort((a, b) => offsetIn(kernel, a) - offsetIn(kernel, b));
}

/** Like Linux's, it reports any write that fails meanwhile, even another's. Such a page stays dirty. */
function* flush(kernel: Kernel, frames: readonly number[]): Blocking<Status> {
  const pid = getpid(kernel);
  const failures = counters.failedWrites.get(kernel);
  const pages = frames.filter((frame) => frameState(kernel, frame) !== FR_LOADING);
  for (const frame of pages) launder(kernel, frame);
  // While the process waits for one, another may be freed and taken for a read.
  for (const frame of pages)
    if (isInTransit(kernel, frame) && frameState(kernel, frame) !== FR_LOADING)
      yield* awaitTransfer(kernel, pid, frame);
  return counters.failedWrites.get(kernel) === failures
    ? OK
    : kernel.refuse("the disk failed to write a page");
}
