// The page queues. Every page that is in memory, and is neither arriving nor leaving, is on one, oldest first.
import type { Kernel } from "../../core/kernel.ts";
import { frameState } from "../../paging/frames.ts";
import { FR_MAPPED, NONE } from "../../paging/layouts.ts";
import { freeFrames } from "../allocators/buddy.ts";
import { descriptorOf, frameHolding, setFrameState } from "../frame-descriptor.ts";
import { FR_WIRED, pagedesc, Queue } from "../layouts.ts";
import { initList, insert, lengthOf, members, remove } from "../list.ts";
import { counters, pagequeues, variables } from "../state.ts";

/** The age with which a page joins the active queue. Only Linux's life cycle looks at it. */
const STARTING_AGE = 2;

/** Their pages are on the way to being reclaimed. */
export const INACTIVE_QUEUES: readonly number[] = [Queue.inactive, Queue.inactiveDirty, Queue.inactiveClean];

export function initQueues(kernel: Kernel): void {
  for (const queue of pagequeues.rows(kernel)) initList(kernel.ram, queue);
}

export function queueOf(kernel: Kernel, frame: number): number {
  return kernel.ram.u8(descriptorOf(kernel, frame) + pagedesc.pgqueue);
}

export function queueLength(kernel: Kernel, queue: number): number {
  return lengthOf(kernel.ram, pagequeues.at(kernel, queue));
}

/** The first `most` frames of a queue. */
export function framesOn(kernel: Kernel, queue: number, most: number): number[] {
  return members(kernel, pagequeues.at(kernel, queue), 0, most).map((link) => frameHolding(kernel, link));
}

/** NONE if the queue is empty. */
export function oldestOn(kernel: Kernel, queue: number): number {
  return framesOn(kernel, queue, 1)[0] ?? NONE;
}

/** Puts a frame at the end of a queue. */
export function moveTo(kernel: Kernel, frame: number, queue: number): void {
  const { ram } = kernel;
  const [descriptor, old] = [descriptorOf(kernel, frame), queueOf(kernel, frame)];
  if (old !== Queue.none) remove(ram, pagequeues.at(kernel, old), descriptor + pagedesc.pglink);
  if (queue !== Queue.none) insert(ram, pagequeues.at(kernel, queue), descriptor + pagedesc.pglink);
  ram.setU8(descriptor + pagedesc.pgqueue, queue);
}

export function activate(kernel: Kernel, frame: number): void {
  moveTo(kernel, frame, Queue.active);
  kernel.ram.setU8(descriptorOf(kernel, frame) + pagedesc.pgage, STARTING_AGE);
}

/** A page has been used. If it was on its way to being reclaimed, it comes back. */
export function reactivate(kernel: Kernel, frame: number): void {
  if (!INACTIVE_QUEUES.includes(queueOf(kernel, frame))) return;
  activate(kernel, frame);
  counters.reactivations.add(kernel);
}

/** A page may have become cheaper to evict. If it is on a queue for its old cost, it goes back to be sorted again. */
export function forgetCost(kernel: Kernel, frame: number): void {
  if (queueOf(kernel, frame) >= Queue.clean) moveTo(kernel, frame, Queue.active);
}

/** Does for a page that did not come by `pagein` what that would have done. */
export function admit(kernel: Kernel, frame: number): void {
  setFrameState(kernel, frame, FR_MAPPED);
  kernel.replacement.loaded(frame);
  activate(kernel, frame);
}

/** A frame is wired while any locked mapping has it. */
export function countWired(kernel: Kernel, frame: number, change: number): void {
  if (kernel.ram.add(descriptorOf(kernel, frame) + pagedesc.pgwired, change) === 0) admit(kernel, frame);
  else if (frameState(kernel, frame) === FR_MAPPED) {
    kernel.replacement.removed(frame);
    setFrameState(kernel, frame, FR_WIRED);
    moveTo(kernel, frame, Queue.wired);
  }
}

/** How many frames are on the queues from which they can be reclaimed. */
export function queuedFrames(kernel: Kernel): number {
  let count = 0;
  for (let queue: number = Queue.active; queue <= Queue.dirty; queue++) count += queueLength(kernel, queue);
  return Math.min(count, kernel.config.frames);
}

/** The frames that processes compete for: all but the kernel's, the wired ones and those being read into. */
export function pageableFrames(kernel: Kernel): number {
  return queuedFrames(kernel) + freeFrames(kernel) + variables.leaving.get(kernel);
}
