// The slab allocator's calls. A program names a cache by its row in the table of caches.

import type { Kernel } from "../../core/kernel.ts";
import { NULL, OK } from "../../include/constants.ts";
import { hex } from "../../include/hex.ts";
import type { Address, Blocking, Status, Syserr } from "../../include/types.ts";
import { ZONE_NORMAL } from "../constants.ts";
import type { KernelAllocator, KernelDeallocator } from "../events.ts";
import { kmemcache } from "../layouts.ts";
import { makeRoom } from "../reclaim/make-room.ts";
import { cachetab } from "../state.ts";
import { refuseFree } from "./alloc-pages.ts";
import { hasBlock } from "./buddy.ts";
import { FIRST_KMALLOC_CACHE, FIRST_PROGRAM_CACHE, KMALLOC_SIZES } from "./caches.ts";
import {
  cacheOf,
  freeObject,
  initCache,
  isTakenObject,
  shrinkCache,
  slabHolding,
  slabsNeeded,
  strideOf,
  takeObject,
} from "./slab.ts";

const LARGEST = Math.max(...KMALLOC_SIZES);

export function kmem_cache_create(kernel: Kernel, name: string, size: number): number | Syserr {
  if (size < 1 || size > LARGEST) return badSize(kernel, size);
  for (let id = FIRST_PROGRAM_CACHE; id < cachetab.length; id++) {
    if (!isbadcache(kernel, id)) continue;
    initCache(kernel, cachetab.at(kernel, id), name, size);
    return id;
  }
  return kernel.refuse(`all ${cachetab.length} caches are in use`);
}

export function kmem_cache_destroy(kernel: Kernel, id: number): Status {
  if (isbadcache(kernel, id)) return noSuchCache(kernel, id);
  const cache = cachetab.at(kernel, id);
  const inUse = kernel.ram.u32(cache + kmemcache.kinuse);
  if (inUse > 0) return kernel.refuse(`cache ${id} still has objects in use: ${inUse}`);
  shrinkCache(kernel, cache);
  kernel.ram.setU32(cache + kmemcache.ksize, 0);
  return OK;
}

/** Returns how many empty slabs it gave back. */
export function kmem_cache_shrink(kernel: Kernel, id: number): number | Syserr {
  return isbadcache(kernel, id) ? noSuchCache(kernel, id) : shrinkCache(kernel, cachetab.at(kernel, id));
}

export function* kmem_cache_alloc(kernel: Kernel, id: number): Blocking<Address | Syserr> {
  if (isbadcache(kernel, id)) return noSuchCache(kernel, id);
  const cache = cachetab.at(kernel, id);
  const hasObject = yield* awaitObject(kernel, cache);
  // Another process may have destroyed the cache while this one waited.
  if (isbadcache(kernel, id)) return noSuchCache(kernel, id);
  if (!hasObject) return noSlab(kernel);
  return handOut(kernel, "kmem_cache_alloc", cache, kernel.ram.u32(cache + kmemcache.ksize));
}

export function kmem_cache_free(kernel: Kernel, id: number, object: Address): Status {
  if (isbadcache(kernel, id)) return refuseFree(kernel, "kmem_cache_free", object, `there is no cache ${id}`);
  return takeBack(kernel, "kmem_cache_free", object, `cache ${id}`, (owner) => owner === id);
}

/** Takes an object from the smallest of kmalloc's caches that will do. */
export function* kmalloc(kernel: Kernel, nbytes: number): Blocking<Address | Syserr> {
  if (nbytes < 1 || nbytes > LARGEST) return badSize(kernel, nbytes);
  const cache = cachetab.at(kernel, FIRST_KMALLOC_CACHE + KMALLOC_SIZES.findIndex((size) => size >= nbytes));
  return (yield* awaitObject(kernel, cache)) ? handOut(kernel, "kmalloc", cache, nbytes) : noSlab(kernel);
}

/** It needs no size: the frame's descriptor leads to the slab, and the slab to its cache. */
export function kfree(kernel: Kernel, object: Address): Status {
  if (object === NULL) return OK;
  return takeBack(
    kernel,
    "kfree",
    object,
    "kmalloc",
    (id) => id >= FIRST_KMALLOC_CACHE && id < FIRST_PROGRAM_CACHE,
  );
}

function awaitObject(kernel: Kernel, cache: Address): Blocking<boolean> {
  return makeRoom(
    kernel,
    ZONE_NORMAL,
    () =>
      slabsNeeded(kernel, cache, 1) === 0 ||
      hasBlock(kernel, ZONE_NORMAL, kernel.ram.u32(cache + kmemcache.korder)),
  );
}

function handOut(kernel: Kernel, call: KernelAllocator, cache: Address, nbytes: number): Address {
  const object = takeObject(kernel, cache);
  kernel.on.kernelAllocated?.(call, object, nbytes, strideOf(kernel, cache));
  return object;
}

function takeBack(
  kernel: Kernel,
  call: KernelDeallocator,
  object: Address,
  source: string,
  isSource: (id: number) => boolean,
): Status {
  const home = slabHolding(kernel, object);
  if (home === NULL || !isTakenObject(kernel, home, object))
    return refuseFree(kernel, call, object, `${hex(object)} is not a slab object that is in use`);
  if (!isSource(cachetab.indexOf(kernel, cacheOf(kernel, home))))
    return refuseFree(kernel, call, object, `the object at ${hex(object)} did not come from ${source}`);
  freeObject(kernel, object);
  kernel.on.kernelFreed?.(call, object);
  return OK;
}

function isbadcache(kernel: Kernel, id: number): boolean {
  if (id < FIRST_PROGRAM_CACHE || id >= cachetab.length) return true;
  return kernel.ram.u32(cachetab.at(kernel, id) + kmemcache.ksize) === 0;
}

function noSuchCache(kernel: Kernel, id: number): Syserr {
  return kernel.refuse(`there is no cache ${id}`);
}

function noSlab(kernel: Kernel): Syserr {
  return kernel.refuse("there is no memory for another slab");
}

function badSize(kernel: Kernel, size: number): Syserr {
  return kernel.refuse(`an object has 1 to ${LARGEST} bytes, not ${size}; alloc_pages gives more`);
}
