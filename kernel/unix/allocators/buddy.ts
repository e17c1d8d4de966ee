// The buddy allocator. A block of order n is 2^n frames, at a physical address that is a multiple of its size.
// Its buddy is the other half of the block of order n + 1, and the two are joined whenever both are free.
import { PAGE_SHIFT, PAGE_SIZE } from "../../../machine/ram.ts";
import type { Kernel } from "../../core/kernel.ts";
import type { Address } from "../../include/types.ts";
import { addressOf, frameState } from "../../paging/frames.ts";
import { FR_FREE, NONE } from "../../paging/layouts.ts";
import { MAX_ORDER, ZONE_DMA, ZONE_HIGH } from "../constants.ts";
import { descriptorOf, frameHolding, setFrameState } from "../frame-descriptor.ts";
import { listhead, pagedesc, zone } from "../layouts.ts";
import { first, initList, insert, lengthOf, remove } from "../list.ts";
import { counters, zonetab } from "../state.ts";

/** Cuts the frames into zones, and each zone into the largest blocks that fit. */
export function initZones(kernel: Kernel): void {
  const { ram, map, config } = kernel;
  let start = 0;
  for (const [number, limit] of [config.dmaLimit, config.normalLimit, Infinity].entries()) {
    const row = zonetab.at(kernel, number);
    const end = Math.min(Math.max((limit - map.frames.items.base) / PAGE_SIZE, start), config.frames);
    ram.setU32(row + zone.zfirst, start);
    ram.setU32(row + zone.zend, end);
    for (let order = 0; order <= MAX_ORDER; order++) initList(ram, freeList(row, order));
    while (start < end) {
      let order = MAX_ORDER;
      while (pageNumber(kernel, start) % (1 << order) !== 0 || start + (1 << order) > end) order--;
      addFree(kernel, row, start, order);
      start += 1 << order;
    }
  }
}

/** One past the last frame of a zone. */
export function zoneEnd(kernel: Kernel, number: number): number {
  return kernel.ram.u32(zonetab.at(kernel, number) + zone.zend);
}

/** The free frames of a zone and of those below it. */
export function freeFrames(kernel: Kernel, highest = ZONE_HIGH): number {
  let count = 0;
  for (let number = highest; number >= ZONE_DMA; number--)
    count += kernel.ram.u32(zonetab.at(kernel, number) + zone.zfree);
  return count;
}

export function hasBlock(kernel: Kernel, highest: number, order: number): boolean {
  return findBlock(kernel, highest, order) !== NONE;
}

/** Takes a block, of which the caller knows that there is one, and gives its frames a state. */
export function takeBlock(kernel: Kernel, highest: number, order: number, state: number): number {
  const block = findBlock(kernel, highest, order);
  const row = zoneOf(kernel, block);
  if (kernel.ram.u32(row + zone.zend) < zoneEnd(kernel, highest)) counters.zoneFallbacks.add(kernel);

  let size = orderOf(kernel, block);
  removeFree(kernel, row, block);
  // The upper half goes back, until what is left is small enough.
  while (size-- > order) addFree(kernel, row, block + (1 << size), size);

  kernel.ram.fill(descriptorOf(kernel, block), pagedesc.size << order, 0);
  for (let frame = block; frame < block + (1 << order); frame++) setFrameState(kernel, frame, state);
  setHead(kernel, block, order);
  return block;
}

export function freeBlock(kernel: Kernel, taken: number): void {
  const row = zoneOf(kernel, taken);
  let [block, order] = [taken, orderOf(kernel, taken)];
  for (let frame = block; frame < block + (1 << order); frame++) setFrameState(kernel, frame, FR_FREE);
  kernel.ram.setU8(descriptorOf(kernel, block) + pagedesc.pghead, 0);

  for (; order < MAX_ORDER; order++) {
    const buddy = block + (pageNumber(kernel, block) & (1 << order) ? -(1 << order) : 1 << order);
    if (!isFreeBlock(kernel, row, buddy, order)) break;
    removeFree(kernel, row, buddy);
    block = Math.min(block, buddy);
  }
  addFree(kernel, row, block, order);
}

export function startsBlock(kernel: Kernel, frame: number): boolean {
  return kernel.ram.u8(descriptorOf(kernel, frame) + pagedesc.pghead) !== 0;
}

export function orderOf(kernel: Kernel, block: number): number {
  return Math.min(kernel.ram.u8(descriptorOf(kernel, block) + pagedesc.pgorder), MAX_ORDER);
}

/** The smallest block that will do, in the highest zone that has one: low memory is the most precious. */
function findBlock(kernel: Kernel, highest: number, least: number): number {
  for (let number = highest; number >= ZONE_DMA; number--)
    for (let order = least; order <= MAX_ORDER; order++) {
      const list = freeList(zonetab.at(kernel, number), order);
      if (lengthOf(kernel.ram, list) > 0) return frameHolding(kernel, first(kernel.ram, list));
    }
  return NONE;
}

function isFreeBlock(kernel: Kernel, row: Address, frame: number, order: number): boolean {
  const { ram } = kernel;
  if (frame < ram.u32(row + zone.zfirst) || frame >= ram.u32(row + zone.zend)) return false;
  return (
    frameState(kernel, frame) === FR_FREE && startsBlock(kernel, frame) && orderOf(kernel, frame) === order
  );
}

function addFree(kernel: Kernel, row: Address, block: number, order: number): void {
  setHead(kernel, block, order);
  insert(kernel.ram, freeList(row, order), descriptorOf(kernel, block) + pagedesc.pglink);
  kernel.ram.add(row + zone.zfree, 1 << order);
}

function removeFree(kernel: Kernel, row: Address, block: number): void {
  const order = orderOf(kernel, block);
  kernel.ram.setU8(descriptorOf(kernel, block) + pagedesc.pghead, 0);
  remove(kernel.ram, freeList(row, order), descriptorOf(kernel, block) + pagedesc.pglink);
  kernel.ram.add(row + zone.zfree, -(1 << order));
}

function setHead(kernel: Kernel, block: number, order: number): void {
  kernel.ram.setU8(descriptorOf(kernel, block) + pagedesc.pghead, 1);
  kernel.ram.setU8(descriptorOf(kernel, block) + pagedesc.pgorder, order);
}

function zoneOf(kernel: Kernel, frame: number): Address {
  let number = ZONE_DMA;
  while (number < ZONE_HIGH && frame >= zoneEnd(kernel, number)) number++;
  return zonetab.at(kernel, number);
}

function freeList(row: Address, order: number): Address {
  return row + zone.zlists + order * listhead.size;
}

function pageNumber(kernel: Kernel, frame: number): number {
  return addressOf(kernel, frame) >>> PAGE_SHIFT;
}
