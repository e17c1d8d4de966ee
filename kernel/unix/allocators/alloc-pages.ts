// The buddy allocator's calls.
import { PAGE_SIZE } from "../../../machine/ram.ts";
import type { Kernel } from "../../core/kernel.ts";
import { OK } from "../../include/constants.ts";
import { hex } from "../../include/hex.ts";
import type { Address, Blocking, Status, Syserr } from "../../include/types.ts";
import { addressOf, frameAt, frameState } from "../../paging/frames.ts";
import { MAX_ORDER, ZONE_DMA, ZONE_HIGH } from "../constants.ts";
import type { KernelDeallocator } from "../events.ts";
import { FR_KERNEL } from "../layouts.ts";
import { makeRoom } from "../reclaim/make-room.ts";
import { freeBlock, hasBlock, orderOf, startsBlock, takeBlock, zoneEnd } from "./buddy.ts";

/** Takes 2^order frames from `zone` or one below it, evicting pages if it must. Returns their physical address. */
export function* alloc_pages(kernel: Kernel, zone: number, order: number): Blocking<Address | Syserr> {
  if (zone < ZONE_DMA || zone > ZONE_HIGH) return kernel.refuse(`there is no zone ${zone}`);
  if (order < 0 || order > MAX_ORDER) return kernel.refuse(`an order is 0 to ${MAX_ORDER}, not ${order}`);
  const fits = 1 << order <= zoneEnd(kernel, zone);
  if (!fits || !(yield* makeRoom(kernel, zone, () => hasBlock(kernel, zone, order))))
    return kernel.refuse(`no block of order ${order} is free in that zone or below it, nor can one be freed`);

  const address = addressOf(kernel, takeBlock(kernel, zone, order, FR_KERNEL));
  kernel.on.kernelAllocated?.("alloc_pages", address, PAGE_SIZE << order, PAGE_SIZE << order);
  return address;
}

export function free_pages(kernel: Kernel, address: Address, order: number): Status {
  const frame = frameAt(kernel, address);
  const isFrame = Number.isInteger(frame) && kernel.map.frametab.has(frame);
  if (!isFrame || frameState(kernel, frame) !== FR_KERNEL || !startsBlock(kernel, frame))
    return refuseFree(
      kernel,
      "free_pages",
      address,
      `${hex(address)} is not a block from alloc_pages that is in use`,
    );
  if (order !== orderOf(kernel, frame))
    return refuseFree(
      kernel,
      "free_pages",
      address,
      `the block has order ${orderOf(kernel, frame)}, not ${order}`,
    );

  freeBlock(kernel, frame);
  kernel.on.kernelFreed?.("free_pages", address);
  return OK;
}

export function refuseFree(
  kernel: Kernel,
  call: KernelDeallocator,
  address: Address,
  reason: string,
): Syserr {
  kernel.on.kernelFreeRefused?.(call, address, reason);
  return kernel.refuse(reason);
}
