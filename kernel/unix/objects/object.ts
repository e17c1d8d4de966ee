// The life of an object. A file's lasts for ever. Any other lasts while a region shows it or a shadow rests on it.

import type { Kernel } from "../../core/kernel.ts";
import { NPROC, NULL } from "../../include/constants.ts";
import type { Address } from "../../include/types.ts";
import { newStruct } from "../allocators/caches.ts";
import { freeObject } from "../allocators/slab.ts";
import { OB_ANON, OB_FILE, OB_SHADOW, vmobject } from "../layouts.ts";
import { broken, first, initList, insert, lengthOf, remove } from "../list.ts";
import { collapse } from "./collapse.ts";
import { discardPages } from "./page-cache.ts";
import { inFrames, inSwap } from "./page-index.ts";

/** An empty object: a shadow of `backing`, or if that is NULL an anonymous one, whose pages start as zeros. */
export function newObject(kernel: Kernel, owner: number, backing: Address): Address {
  const object = newStruct(kernel, "vm_object");
  initObject(kernel, object, owner);
  setBacking(kernel, object, backing);
  return object;
}

export function initObject({ ram }: Kernel, object: Address, owner: number): void {
  ram.setU32(object + vmobject.obowner, owner);
  for (const list of [vmobject.obshadows, vmobject.obframes, vmobject.obslots]) initList(ram, object + list);
}

export function isFile({ ram }: Kernel, object: Address): boolean {
  return ram.u32(object + vmobject.obtype) === OB_FILE;
}

export function isEmpty(kernel: Kernel, object: Address): boolean {
  return inFrames.count(kernel, object) + inSwap.count(kernel, object) === 0;
}

export function backingOf({ ram }: Kernel, object: Address): Address {
  return ram.u32(object + vmobject.obbacking);
}

/** An object, and then each that lies beneath it. Chains are collapsed, so none has more links than there are processes. */
export function chainOf(kernel: Kernel, top: Address): Address[] {
  const chain: Address[] = [];
  for (let object = top; object !== NULL; object = backingOf(kernel, object))
    if (chain.push(object) > NPROC + 1) broken(object);
  return chain;
}

export function countRegions({ ram }: Kernel, object: Address, change: number): void {
  ram.add(object + vmobject.obregions, change);
}

/** A region has let go of an object. */
export function releaseObject(kernel: Kernel, object: Address): void {
  countRegions(kernel, object, -1);
  prune(kernel, object);
}

/** A shadow that hides every anonymous page beneath it lets go of them, and rests on the file or on nothing. */
export function bypass(kernel: Kernel, shadow: Address): void {
  const beneath = backingOf(kernel, shadow);
  setBacking(kernel, shadow, chainOf(kernel, shadow).find((object) => isFile(kernel, object)) ?? NULL);
  prune(kernel, beneath);
}

/** Frees all of a chain that nothing needs now, and collapses what is left if it can. */
function prune(kernel: Kernel, top: Address): void {
  const { ram } = kernel;
  for (const object of chainOf(kernel, top)) {
    const shadows = lengthOf(ram, object + vmobject.obshadows);
    if (isFile(kernel, object) || ram.u32(object + vmobject.obregions) > 0 || shadows > 1) return;
    if (shadows === 1) {
      const shadow = first(ram, object + vmobject.obshadows) - vmobject.obsibling;
      collapse(kernel, object, shadow);
      setBacking(kernel, shadow, backingOf(kernel, object));
    }
    discardPages(kernel, object);
    setBacking(kernel, object, NULL);
    freeObject(kernel, object);
    if (shadows === 1) return;
  }
}

function setBacking(kernel: Kernel, object: Address, backing: Address): void {
  const { ram } = kernel;
  const old = backingOf(kernel, object);
  if (old !== NULL) remove(ram, old + vmobject.obshadows, object + vmobject.obsibling);
  if (backing !== NULL) insert(ram, backing + vmobject.obshadows, object + vmobject.obsibling);
  ram.setU32(object + vmobject.obbacking, backing);
  ram.setU32(object + vmobject.obtype, backing === NULL ? OB_ANON : OB_SHADOW);
}
