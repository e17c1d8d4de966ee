// The frames that hold an object's pages.

import type { Kernel } from "../../core/kernel.ts";
import { NULL } from "../../include/constants.ts";
import type { Address } from "../../include/types.ts";
import { frameState, isInTransit } from "../../paging/frames.ts";
import { FR_MAPPED, NONE } from "../../paging/layouts.ts";
import { freeBlock, takeBlock } from "../allocators/buddy.ts";
import { ZONE_HIGH } from "../constants.ts";
import { descriptorOf, frameHolding, objectIn, setFrameState, setSlot } from "../frame-descriptor.ts";
import { FR_LEAVING, pagedesc, Queue, vmobject } from "../layouts.ts";
import { moveTo } from "../reclaim/queues.ts";
import { unmapEverywhere } from "../rmap/rmap.ts";
import { swapmap, variables } from "../state.ts";
import { inFrames, inSwap } from "./page-index.ts";
import { freeSwapSlot } from "./swap-map.ts";

/** The frame that holds a page, or NONE. */
export function cachedFrame(kernel: Kernel, object: Address, offset: number): number {
  const entry = inFrames.find(kernel, object, offset);
  return entry === NULL ? NONE : frameHolding(kernel, entry);
}

export function framesOf(kernel: Kernel, object: Address, start?: number, end?: number): number[] {
  return inFrames.between(kernel, object, start, end).map((entry) => frameHolding(kernel, entry));
}

/** Takes a free frame for a page. The caller fills it. */
export function newPage(kernel: Kernel, object: Address, offset: number, state: number): number {
  const frame = takeBlock(kernel, ZONE_HIGH, 0, state);
  const descriptor = descriptorOf(kernel, frame);
  setSlot(kernel, frame, NONE);
  kernel.ram.setU32(descriptor + pagedesc.pgowner, kernel.ram.u32(object + vmobject.obowner));
  inFrames.add(kernel, descriptor + pagedesc.pgcached, object, offset);
  return frame;
}

/** Frees a frame that no one maps. If the disk is busy with it, that is put off until the disk has finished. */
export function releaseFrame(kernel: Kernel, frame: number): void {
  moveTo(kernel, frame, Queue.none);
  if (!isInTransit(kernel, frame)) {
    uncache(kernel, frame);
    freeBlock(kernel, frame);
  } else if (frameState(kernel, frame) !== FR_LEAVING) {
    setFrameState(kernel, frame, FR_LEAVING);
    variables.leaving.add(kernel, +1);
  }
}

/** Throws an object's pages away, from frames and from swap. */
export function discardPages(kernel: Kernel, object: Address, start?: number, end?: number): void {
  for (const frame of framesOf(kernel, object, start, end)) {
    unmapEverywhere(kernel, frame);
    if (frameState(kernel, frame) === FR_MAPPED) kernel.replacement.removed(frame);
    uncache(kernel, frame);
    releaseFrame(kernel, frame);
  }
  for (const entry of inSwap.between(kernel, object, start, end))
    freeSwapSlot(kernel, swapmap.indexOf(kernel, entry));
}

function uncache(kernel: Kernel, frame: number): void {
  if (objectIn(kernel, frame) !== NULL)
    inFrames.remove(kernel, descriptorOf(kernel, frame) + pagedesc.pgcached);
}
