// How an object finds its pages by offset. One index has the pages in frames, and another those in swap.
// Their entries are part of the frame table and the swap map, so adding a page never needs memory.

import type { Kernel } from "../../core/kernel.ts";
import { NULL } from "../../include/constants.ts";
import type { Address } from "../../include/types.ts";
import { cached, vmobject } from "../layouts.ts";
import { broken, insert, LONGEST, lengthOf, members, remove } from "../list.ts";
import { type Area, BUCKETS, framehash, slothash } from "../state.ts";

class PageIndex {
  /** `list` is the object's field that lists all its entries. */
  constructor(
    private readonly buckets: Area,
    private readonly list: number,
  ) {}

  /** The `cached` for a page, or NULL. */
  find(kernel: Kernel, object: Address, offset: number): Address {
    return kernel.ram.u32(this.pointerTo(kernel, object, offset));
  }

  add(kernel: Kernel, entry: Address, object: Address, offset: number): void {
    const { ram } = kernel;
    ram.setU32(entry + cached.cobject, object);
    ram.setU32(entry + cached.coffset, offset);
    ram.setU32(entry + cached.chash, NULL);
    ram.setU32(this.pointerTo(kernel, object, offset), entry);
    insert(ram, object + this.list, entry + cached.clink);
  }

  remove(kernel: Kernel, entry: Address): void {
    const { ram } = kernel;
    const object = ram.u32(entry + cached.cobject);
    ram.setU32(
      this.pointerTo(kernel, object, ram.u32(entry + cached.coffset)),
      ram.u32(entry + cached.chash),
    );
    remove(ram, object + this.list, entry + cached.clink);
    ram.setU32(entry + cached.cobject, NULL);
  }

  count({ ram }: Kernel, object: Address): number {
    return lengthOf(ram, object + this.list);
  }

  /** The entries of an object's pages from `start` up to `end`. */
  between(kernel: Kernel, object: Address, start = 0, end = Infinity): Address[] {
    if (end - start < this.count(kernel, object))
      return Array.from({ length: end - start }, (_, i) => this.find(kernel, object, start + i)).filter(
        Boolean,
      );
    return members(kernel, object + this.list, cached.clink).filter((entry) => {
      const offset = kernel.ram.u32(entry + cached.coffset);
      return offset >= start && offset < end;
    });
  }

  /** The word that points to a page's entry. If it has none, that is the NULL that ends its bucket. */
  private pointerTo(kernel: Kernel, object: Address, offset: number): Address {
    const { ram } = kernel;
    let pointer = this.buckets.at(kernel, ((Math.imul(object, 0x9e3779b1) >>> 16) + offset) % BUCKETS);
    for (let seen = 0; seen < LONGEST; seen++) {
      const entry = ram.u32(pointer);
      if (entry === NULL) return pointer;
      if (ram.u32(entry + cached.cobject) === object && ram.u32(entry + cached.coffset) === offset)
        return pointer;
      pointer = entry + cached.chash;
    }
    broken(pointer);
  }
}

export const inFrames = new PageIndex(framehash, vmobject.obframes);
export const inSwap = new PageIndex(slothash, vmobject.obslots);
