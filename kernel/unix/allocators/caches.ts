// The caches that exist from boot: one for each of the kernel's own structs, and then kmalloc's.
import type { Kernel } from "../../core/kernel.ts";
import type { Address } from "../../include/types.ts";
import { anonvma, vmobject, vmregion } from "../layouts.ts";
import { cachetab } from "../state.ts";
import { initCache, takeObject } from "./slab.ts";

const STRUCTS = { vm_region: vmregion, vm_object: vmobject, anon_vma: anonvma } as const;
export type StructName = keyof typeof STRUCTS;
export const STRUCT_NAMES = Object.keys(STRUCTS) as StructName[];

export const KMALLOC_SIZES = [32, 64, 128, 256, 512, 1024, 2048, 4096, 8192];
export const FIRST_KMALLOC_CACHE = STRUCT_NAMES.length;
export const FIRST_PROGRAM_CACHE = FIRST_KMALLOC_CACHE + KMALLOC_SIZES.length;

export function initCaches(kernel: Kernel): void {
  for (const name of STRUCT_NAMES) initCache(kernel, cacheFor(kernel, name), name, STRUCTS[name].size);
  for (const [index, size] of KMALLOC_SIZES.entries())
    initCache(kernel, cachetab.at(kernel, FIRST_KMALLOC_CACHE + index), `kmalloc-${size}`, size);
}

/** Takes a struct, all zeros, for which the caller has called `reserve`. */
export function newStruct(kernel: Kernel, name: StructName): Address {
  const made = takeObject(kernel, cacheFor(kernel, name));
  kernel.ram.fill(made, STRUCTS[name].size, 0);
  return made;
}

export function cacheFor(kernel: Kernel, name: StructName): Address {
  return cachetab.at(kernel, STRUCT_NAMES.indexOf(name));
}
