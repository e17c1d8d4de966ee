// The caches that exist from boot: one for each of the kernel's own structs, and then kmalloc's.
import type { Kernel } from "../../core/kernel.ts";
import type { Address, Blocking } from "../../include/types.ts";
import { ZONE_NORMAL } from "../constants.ts";
import { anonvma, vmobject, vmregion } from "../layouts.ts";
import { makeRoom } from "../reclaim/make-room.ts";
import { cachetab } from "../state.ts";
import { freeFrames } from "./buddy.ts";
import { initCache, slabsNeeded, takeObject } from "./slab.ts";

const STRUCTS = { vm_region: vmregion, vm_object: vmobject, anon_vma: anonvma } as const;
type StructName = keyof typeof STRUCTS;
export type StructCounts = Partial<Record<StructName, number>>;
const STRUCT_NAMES = Object.keys(STRUCTS) as StructName[];

export const KMALLOC_SIZES = [32, 64, 128, 256, 512, 1024, 2048, 4096, 8192];
export const FIRST_KMALLOC_CACHE = STRUCT_NAMES.length;
export const FIRST_PROGRAM_CACHE = FIRST_KMALLOC_CACHE + KMALLOC_SIZES.length;

export function initCaches(kernel: Kernel): void {
  for (const name of STRUCT_NAMES) initCache(kernel, cacheFor(kernel, name), name, STRUCTS[name].size);
  for (const [index, size] of KMALLOC_SIZES.entries())
    initCache(kernel, cachetab.at(kernel, FIRST_KMALLOC_CACHE + index), `kmalloc-${size}`, size);
}

/**
 * Waits until there is memory for so many of each struct, or returns false. A call does this first. It can then
 * use `newStruct` without blocking or failing, so that no other process sees its work half done.
 */
export function reserve(kernel: Kernel, counts: StructCounts): Blocking<boolean> {
  const needed = (): number =>
    STRUCT_NAMES.reduce(
      (sum, name) => sum + slabsNeeded(kernel, cacheFor(kernel, name), counts[name] ?? 0),
      0,
    );
  return makeRoom(kernel, ZONE_NORMAL, () => freeFrames(kernel, ZONE_NORMAL) >= needed());
}

export const NO_MEMORY = "there is no memory left for the kernel's records";

/** It is all zeros. */
export function newStruct(kernel: Kernel, name: StructName): Address {
  const made = takeObject(kernel, cacheFor(kernel, name));
  kernel.ram.fill(made, STRUCTS[name].size, 0);
  return made;
}

function cacheFor(kernel: Kernel, name: StructName): Address {
  return cachetab.at(kernel, STRUCT_NAMES.indexOf(name));
}
