// Changing the map of a process's regions. Those that cannot block take structs that the caller has reserved.

import type { VirtualAddress } from "../../../machine/page-table.ts";
import type { Kernel } from "../../core/kernel.ts";
import { NULL } from "../../include/constants.ts";
import type { Address, Blocking, Pid, Syserr } from "../../include/types.ts";
import { getpid } from "../../process/proctab.ts";
import { newStruct } from "../allocators/caches.ts";
import type { StructCounts } from "../allocators/reserve.ts";
import { NO_MEMORY, reserve } from "../allocators/reserve.ts";
import { freeObject } from "../allocators/slab.ts";
import { anonvma, link, OWNER_ANON, PTE_SEEN, RG_SHARED, vmregion, vmspace } from "../layouts.ts";
import { initList, insert, lengthOf, remove } from "../list.ts";
import { countRegions, newObject, releaseObject } from "../objects/object.ts";
import { discardPages } from "../objects/page-cache.ts";
import { clearBits, pagesOf, unmapPage } from "../rmap/entries.ts";
import { addToTree, removeFromTree } from "../rmap/prio-tree.ts";
import {
  endOf,
  endOffset,
  firstOffset,
  hasFlag,
  objectOf,
  offsetAt,
  pidOf,
  regionAt,
  regionBefore,
  regionsIn,
  startOf,
} from "./region.ts";
import { spaceOf } from "./space.ts";

export interface NewRegion {
  readonly start: VirtualAddress;
  readonly end: VirtualAddress;
  readonly protection: number;
  readonly flags: number;
  /** By default the region is anonymous. */
  readonly file?: Address;
  readonly offset?: number;
}

/** The most that `addRegion` takes. */
export const ONE_REGION = { vm_region: 1, vm_object: 1, anon_vma: 1 } as const;

/** A shared region of a file shows the file's own object. A private one shows a shadow of it, to take its writes. */
export function addRegion(kernel: Kernel, pid: Pid, { file = NULL, offset = 0, ...given }: NewRegion): void {
  const { ram } = kernel;
  const region = newStruct(kernel, "vm_region");
  ram.setI32(region + vmregion.rgpid, pid);
  ram.setU32(region + vmregion.rgstart, given.start);
  ram.setU32(region + vmregion.rgend, given.end);
  ram.setU32(region + vmregion.rgprot, given.protection);
  ram.setU32(region + vmregion.rgflags, given.flags);
  ram.setU32(region + vmregion.rgoffset, offset);
  ram.setU32(region + vmregion.rgfile, file);
  ram.setU32(region + vmregion.rgobject, file);
  if (file === NULL || !(given.flags & RG_SHARED)) {
    const anonVma = newStruct(kernel, "anon_vma");
    initList(ram, anonVma + anonvma.avregions);
    ram.setU32(region + vmregion.rganonvma, anonVma);
    ram.setU32(region + vmregion.rgobject, newObject(kernel, anonVma + OWNER_ANON, file));
  }
  linkRegion(kernel, region);
}

/** A copy that is on no list yet. */
export function cloneRegion(kernel: Kernel, region: Address): Address {
  const copy = newStruct(kernel, "vm_region");
  kernel.ram.write(copy, kernel.ram.read(region, vmregion.size));
  return copy;
}

/** Puts a region in its space's map, and where reverse mapping will find it. */
export function linkRegion(kernel: Kernel, region: Address): void {
  const { ram } = kernel;
  const pid = pidOf(kernel, region);
  const [anonVma, file] = [ram.u32(region + vmregion.rganonvma), ram.u32(region + vmregion.rgfile)];
  const regions = spaceOf(kernel, pid) + vmspace.spregions;
  const previous = regionBefore(kernel, pid, startOf(kernel, region)) || regions;
  insert(ram, regions, region + vmregion.rglink, ram.u32(previous + link.next));
  if (anonVma !== NULL) insert(ram, anonVma + anonvma.avregions, region + vmregion.rganonlink);
  if (file !== NULL) addToTree(kernel, file, region);
  countRegions(kernel, objectOf(kernel, region), +1);
}

/**
 * Splits the current process's regions that straddle the ends of a range, and returns those that then lie within it.
 * It first reserves what that takes, and the `extra` structs that the caller will.
 */
export function* isolate(
  kernel: Kernel,
  start: VirtualAddress,
  end: VirtualAddress,
  extra: StructCounts = {},
): Blocking<Address[] | Syserr> {
  const pid = getpid(kernel);
  const splits = [start, end].filter((address) => straddler(kernel, pid, address) !== NULL).length;
  if (!(yield* reserve(kernel, { ...extra, vm_region: splits + (extra.vm_region ?? 0) })))
    return kernel.refuse(NO_MEMORY);
  for (const address of [start, end]) {
    const region = straddler(kernel, pid, address);
    if (region !== NULL) split(kernel, region, address);
  }
  return regionsIn(kernel, pid, start, end);
}

export function removeRegion(kernel: Kernel, region: Address): void {
  const { ram } = kernel;
  const [pid, object] = [pidOf(kernel, region), objectOf(kernel, region)];
  const [anonVma, file] = [ram.u32(region + vmregion.rganonvma), ram.u32(region + vmregion.rgfile)];
  for (const page of pagesOf(kernel, pid, startOf(kernel, region), endOf(kernel, region))) {
    unmapPage(kernel, pid, page);
    clearBits(kernel, pid, page, PTE_SEEN);
  }
  // The rest of a region that was split may live on, but it cannot show these pages.
  if (!hasFlag(kernel, region, RG_SHARED))
    discardPages(kernel, object, firstOffset(kernel, region), endOffset(kernel, region));

  remove(ram, spaceOf(kernel, pid) + vmspace.spregions, region + vmregion.rglink);
  if (anonVma !== NULL) remove(ram, anonVma + anonvma.avregions, region + vmregion.rganonlink);
  if (file !== NULL) removeFromTree(kernel, file, region);
  releaseObject(kernel, object);
  if (anonVma !== NULL && lengthOf(ram, anonVma + anonvma.avregions) === 0) freeObject(kernel, anonVma);
  freeObject(kernel, region);
}

function straddler(kernel: Kernel, pid: Pid, address: VirtualAddress): Address {
  const region = regionAt(kernel, pid, address);
  return region !== NULL && startOf(kernel, region) < address ? region : NULL;
}

function split(kernel: Kernel, lower: Address, address: VirtualAddress): void {
  const { ram } = kernel;
  const upper = cloneRegion(kernel, lower);
  ram.setU32(upper + vmregion.rgoffset, offsetAt(kernel, lower, address));
  ram.setU32(upper + vmregion.rgstart, address);
  // A region's place in the tree depends on where it ends.
  const file = ram.u32(lower + vmregion.rgfile);
  if (file !== NULL) removeFromTree(kernel, file, lower);
  ram.setU32(lower + vmregion.rgend, address);
  if (file !== NULL) addToTree(kernel, file, lower);
  linkRegion(kernel, upper);
}
