import { PTE_ACCESSED, type VirtualAddress } from "../../../machine/page-table.ts";
import type { Kernel } from "../../core/kernel.ts";
import type { Address, Blocking } from "../../include/types.ts";
import { frameState, ownerOf } from "../../paging/frames.ts";
import { FR_LOADING, NONE } from "../../paging/layouts.ts";
import { awaitTransfer, pagein } from "../../paging/pagein.ts";
import { isPinned, outranks, pin, takeTicket } from "../../paging/pins.ts";
import { getpid } from "../../process/proctab.ts";
import { PAGE_SWAP, PAGE_ZERO } from "../constants.ts";
import { diskBlock, isBeyondFile } from "../files/inodes.ts";
import { addBits } from "../frame-descriptor.ts";
import { FR_LEAVING } from "../layouts.ts";
import { awaitFreeFrame } from "../reclaim/make-room.ts";
import { reactivate } from "../reclaim/queues.ts";
import { takeReadFailure } from "../reclaim/transfers.ts";
import { counters } from "../state.ts";
import { locate } from "./locate.ts";
import { newPage } from "./page-cache.ts";

export type Failure = "unreadable" | "beyond the file";

export interface Found {
  readonly frame: number;
  /** Whether it was in memory, was filled with zeros, or was read. */
  readonly source: "cache" | "zeros" | "disk";
}

/**
 * Has the page at an offset of an object in a frame, pinned by the current process's ticket. Faults come here,
 * and so do read and write. `page` is where the process will see it, if anywhere.
 */
export function* getPage(
  kernel: Kernel,
  top: Address,
  offset: number,
  page: VirtualAddress,
): Blocking<Found | Failure> {
  const pid = getpid(kernel);
  let source: Found["source"] = "cache";
  takeTicket(kernel, pid);
  // Anything may change while the process waits, so after each wait it looks again.
  for (let hasRoom = false; ; ) {
    const { object, frame, type, device, block } = locate(kernel, top, offset);
    if (isBeyondFile(kernel, object, offset)) return "beyond the file";

    if (frame === NONE && !hasRoom) {
      yield* awaitFreeFrame(kernel);
      hasRoom = true;
      continue;
    }
    hasRoom = false;
    if (frame === NONE) {
      source = type === PAGE_ZERO ? "zeros" : "disk";
      if (type === PAGE_ZERO) counters.zeroFills.add(kernel);
      else (type === PAGE_SWAP ? counters.swapReads : counters.fileReads).add(kernel);
      const fresh = newPage(kernel, object, offset, FR_LOADING);
      yield* pagein(kernel, pid, page, fresh, diskBlock(kernel, device, block));
      if (takeReadFailure(kernel, pid)) return "unreadable";
    } else if (frameState(kernel, frame) === FR_LOADING) {
      source = "disk";
      yield* awaitTransfer(kernel, pid, frame);
      if (takeReadFailure(kernel, pid)) return "unreadable";
    } else if (frameState(kernel, frame) === FR_LEAVING) {
      // Taking it back now could starve whoever it is being freed for. If its write fails, it will stay.
      yield* awaitTransfer(kernel, pid, frame);
    } else {
      if (!isPinned(kernel, frame) || outranks(kernel, pid, ownerOf(kernel, frame)))
        pin(kernel, frame, pid, page);
      if (source === "cache") addBits(kernel, frame, PTE_ACCESSED);
      reactivate(kernel, frame);
      return { frame, source };
    }
  }
}
