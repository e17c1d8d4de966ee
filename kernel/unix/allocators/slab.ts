// Slab caches. A cache hands out objects of one size, cut from slabs that it takes from the buddy allocator.
// A slab that falls empty is kept for the next object, until memory runs short.
import { PAGE_SIZE } from "../../../machine/ram.ts";
import { corrupt } from "../../core/halt.ts";
import type { Kernel } from "../../core/kernel.ts";
import { NULL } from "../../include/constants.ts";
import { hex } from "../../include/hex.ts";
import { setName } from "../../include/names.ts";
import type { Address } from "../../include/types.ts";
import { roundmb } from "../../memory/free-list.ts";
import { addressOf, frameAt, frameState } from "../../paging/frames.ts";
import { ZONE_NORMAL } from "../constants.ts";
import { descriptorOf } from "../frame-descriptor.ts";
import { CACHE_NAME_BYTES, FR_SLAB, kmemcache, pagedesc, SLAB_END, SLAB_TAKEN, slab } from "../layouts.ts";
import { first, initList, insert, lengthOf, members, remove } from "../list.ts";
import { cachetab, counters } from "../state.ts";
import { freeBlock, takeBlock } from "./buddy.ts";

/** A slab is the smallest block that holds this many objects. */
const FEWEST_OBJECTS = 3;
const NEXT_BYTES = 2;
/** Set aside for the gap between a slab's header and its first object. */
const ALIGNMENT_BYTES = 8;

export function initCache({ ram }: Kernel, cache: Address, name: string, size: number): void {
  const fitting = (order: number): number =>
    Math.floor(((PAGE_SIZE << order) - slab.size - ALIGNMENT_BYTES) / (roundmb(size) + NEXT_BYTES));
  let order = 0;
  while (fitting(order) < FEWEST_OBJECTS) order++;
  setName(ram, cache + kmemcache.kname, CACHE_NAME_BYTES, name);
  ram.setU32(cache + kmemcache.ksize, size);
  ram.setU32(cache + kmemcache.korder, order);
  ram.setU32(cache + kmemcache.kperslab, fitting(order));
  ram.setU32(cache + kmemcache.kfirst, roundmb(slab.slnext + fitting(order) * NEXT_BYTES));
  for (const list of [kmemcache.kfull, kmemcache.kpartial, kmemcache.kempty]) initList(ram, cache + list);
}

export function slabCount({ ram }: Kernel, cache: Address): number {
  const [full, partial, empty] = [
    cache + kmemcache.kfull,
    cache + kmemcache.kpartial,
    cache + kmemcache.kempty,
  ];
  return lengthOf(ram, full) + lengthOf(ram, partial) + lengthOf(ram, empty);
}

/** How many slabs a cache must grow by to hand out `count` more objects. */
export function slabsNeeded(kernel: Kernel, cache: Address, count: number): number {
  const { ram } = kernel;
  const slabs = Math.ceil((ram.u32(cache + kmemcache.kinuse) + count) / ram.u32(cache + kmemcache.kperslab));
  return Math.max(slabs - slabCount(kernel, cache), 0);
}

/** Takes an object. If that needs a new slab, the caller has seen to it that there is a block for one. */
export function takeObject(kernel: Kernel, cache: Address): Address {
  const { ram } = kernel;
  const chosen =
    first(ram, cache + kmemcache.kpartial) || first(ram, cache + kmemcache.kempty) || grow(kernel, cache);
  const index = ram.u32(chosen + slab.slfree);
  if (cacheOf(kernel, chosen) !== cache || index >= ram.u32(cache + kmemcache.kperslab))
    damaged(kernel, chosen);
  ram.setU32(chosen + slab.slfree, ram.u16(nextOf(chosen, index)));
  ram.setU16(nextOf(chosen, index), SLAB_TAKEN);
  countObjects(kernel, chosen, +1);
  return chosen + ram.u32(cache + kmemcache.kfirst) + index * strideOf(kernel, cache);
}

export function freeObject(kernel: Kernel, object: Address): void {
  const { ram } = kernel;
  const home = slabHolding(kernel, object);
  if (home === NULL || !isTakenObject(kernel, home, object)) damaged(kernel, home || object);
  const index = indexIn(kernel, home, object);
  ram.setU16(nextOf(home, index), ram.u32(home + slab.slfree));
  ram.setU32(home + slab.slfree, index);
  countObjects(kernel, home, -1);
}

/** The slab that an address lies in, or NULL. */
export function slabHolding(kernel: Kernel, address: Address): Address {
  const frame = Math.floor(frameAt(kernel, address));
  if (!kernel.map.frametab.has(frame) || frameState(kernel, frame) !== FR_SLAB) return NULL;
  return kernel.ram.u32(descriptorOf(kernel, frame) + pagedesc.pgowner);
}

export function cacheOf(kernel: Kernel, home: Address): Address {
  const cache = kernel.ram.u32(home + slab.slcache);
  const index = cachetab.indexOf(kernel, cache);
  if (index >>> 0 !== index || index >= cachetab.length) damaged(kernel, home);
  return cache;
}

export function isTakenObject(kernel: Kernel, home: Address, address: Address): boolean {
  const { ram } = kernel;
  const index = indexIn(kernel, home, address);
  if (index >>> 0 !== index || index >= ram.u32(cacheOf(kernel, home) + kmemcache.kperslab)) return false;
  return ram.u16(nextOf(home, index)) === SLAB_TAKEN;
}

/** Gives a cache's empty slabs back to the buddy allocator. Returns how many there were. */
export function shrinkCache(kernel: Kernel, cache: Address): number {
  const { ram } = kernel;
  if (lengthOf(ram, cache + kmemcache.kempty) === 0) return 0;
  const empties = members(kernel, cache + kmemcache.kempty, slab.sllink);
  for (const empty of empties) {
    if (slabHolding(kernel, empty) !== empty) damaged(kernel, empty);
    remove(ram, cache + kmemcache.kempty, empty + slab.sllink);
    freeBlock(kernel, frameAt(kernel, empty));
  }
  counters.slabsReaped.add(kernel, empties.length);
  return empties.length;
}

export function reapSlabs(kernel: Kernel): number {
  let reaped = 0;
  for (let index = 0; index < cachetab.length; index++)
    reaped += shrinkCache(kernel, cachetab.at(kernel, index));
  return reaped;
}

/** Slabs come from below the high zone, so that every process has them in its identity map. */
function grow(kernel: Kernel, cache: Address): Address {
  const { ram } = kernel;
  const [order, count] = [ram.u32(cache + kmemcache.korder), ram.u32(cache + kmemcache.kperslab)];
  const block = takeBlock(kernel, ZONE_NORMAL, order, FR_SLAB);
  const made = addressOf(kernel, block);
  for (let frame = block; frame < block + (1 << order); frame++)
    ram.setU32(descriptorOf(kernel, frame) + pagedesc.pgowner, made);
  ram.setU32(made + slab.slcache, cache);
  ram.setU32(made + slab.slinuse, 0);
  ram.setU32(made + slab.slfree, 0);
  for (let index = 0; index < count; index++)
    ram.setU16(nextOf(made, index), index + 1 < count ? index + 1 : SLAB_END);
  insert(ram, cache + kmemcache.kempty, made + slab.sllink);
  return made;
}

/** Changes a slab's count of objects in use, and moves it to the list that then suits it. */
function countObjects(kernel: Kernel, home: Address, change: number): void {
  const { ram } = kernel;
  const cache = cacheOf(kernel, home);
  const listFor = (inUse: number): Address => {
    if (inUse === 0) return cache + kmemcache.kempty;
    return cache + (inUse === ram.u32(cache + kmemcache.kperslab) ? kmemcache.kfull : kmemcache.kpartial);
  };
  const [from, to] = [listFor(ram.u32(home + slab.slinuse)), listFor(ram.add(home + slab.slinuse, change))];
  ram.add(cache + kmemcache.kinuse, change);
  if (from === to) return;
  remove(ram, from, home + slab.sllink);
  insert(ram, to, home + slab.sllink);
}

export function strideOf({ ram }: Kernel, cache: Address): number {
  return roundmb(ram.u32(cache + kmemcache.ksize));
}

function indexIn(kernel: Kernel, home: Address, object: Address): number {
  const cache = cacheOf(kernel, home);
  return (object - home - kernel.ram.u32(cache + kmemcache.kfirst)) / strideOf(kernel, cache);
}

function nextOf(home: Address, index: number): Address {
  return home + slab.slnext + index * NEXT_BYTES;
}

function damaged(kernel: Kernel, home: Address): never {
  corrupt(kernel, home, `the header of the slab at ${hex(home)} has been overwritten`);
}
