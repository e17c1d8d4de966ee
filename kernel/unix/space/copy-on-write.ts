import type { VirtualAddress } from "../../../machine/page-table.ts";
import { PAGE_SIZE } from "../../../machine/ram.ts";
import type { Kernel } from "../../core/kernel.ts";
import { WORD } from "../../include/layouts.ts";
import type { Address, Blocking } from "../../include/types.ts";
import { addressOf, frameState, ownerOf } from "../../paging/frames.ts";
import { FR_LOADING, frament, NONE, PTE_SAVED_DIRTY } from "../../paging/layouts.ts";
import { pin } from "../../paging/pins.ts";
import { getpid } from "../../process/proctab.ts";
import { WORD_COPY_STEPS } from "../costs.ts";
import { addBits, descriptorOf, objectIn } from "../frame-descriptor.ts";
import { locate } from "../objects/locate.ts";
import { newPage } from "../objects/page-cache.ts";
import { awaitFreeFrame } from "../reclaim/make-room.ts";
import { admit } from "../reclaim/queues.ts";
import { counters } from "../state.ts";

/** No instruction ever has this ticket. */
const NO_TICKET = -1;

/**
 * Copies a page from further down the chain into `top`, and returns its frame. Returns NONE if the source was
 * evicted, or collapsed into `top`, while the process waited for a frame.
 */
export function* copyOnWrite(
  kernel: Kernel,
  top: Address,
  offset: number,
  page: VirtualAddress,
  source: number,
): Blocking<number> {
  const { ram, machine } = kernel;
  const pid = getpid(kernel);
  yield* awaitFreeFrame(kernel);
  if (locate(kernel, top, offset).frame !== source) return NONE;
  if (frameState(kernel, source) === FR_LOADING || objectIn(kernel, source) === top) return NONE;

  const frame = newPage(kernel, top, offset, FR_LOADING);
  ram.copyFrame(addressOf(kernel, frame), addressOf(kernel, source));
  machine.work((PAGE_SIZE / WORD) * WORD_COPY_STEPS);
  // The copy is nowhere else. If it were dropped as clean, the page beneath would show through.
  addBits(kernel, frame, PTE_SAVED_DIRTY);
  pin(kernel, frame, pid, page);
  admit(kernel, frame);
  if (ownerOf(kernel, source) === pid) ram.setI32(descriptorOf(kernel, source) + frament.frticket, NO_TICKET);

  counters.copies.add(kernel);
  kernel.on.copied?.(frame, source, pid, page);
  return frame;
}
