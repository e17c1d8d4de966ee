import type { Kernel } from "../core/kernel.ts";
import { NULL, OK } from "../include/constants.ts";
import { maxheap, memlist, minheap } from "../include/globals.ts";
import { hex } from "../include/hex.ts";
import { memblk } from "../include/layouts.ts";
import type { Address, Status } from "../include/types.ts";
import { badSize, nextBlock, roundmb } from "./free-list.ts";

/**
 * Puts a range on the free list, joined to the free blocks that it touches. Nothing records what was
 * allocated, so any range of the heap that is not free already is accepted.
 */
export function freemem(kernel: Kernel, address: Address, nbytes: number): Status {
  kernel.on.freeing?.("freemem", address, nbytes);
  const problem = badSize(nbytes);
  if (problem) return kernel.refuse(problem);
  const { ram } = kernel;
  const size = roundmb(nbytes);
  if (address < ram.u32(minheap) || address + size - 1 > ram.u32(maxheap))
    return kernel.refuse(`the ${size} bytes at ${hex(address)} are not all in the heap`);

  let prev = memlist;
  let next = nextBlock(kernel, prev, 0);
  for (let seen = 1; next !== NULL && next < address; seen++) {
    prev = next;
    next = nextBlock(kernel, next, seen);
  }
  const prevEnd = prev === memlist ? NULL : (prev + ram.u32(prev + memblk.mlength)) >>> 0;
  if (address < prevEnd) return kernel.refuse(`it overlaps the free block at ${hex(prev)}`);
  if (next !== NULL && address + size > next)
    return kernel.refuse(`it overlaps the free block at ${hex(next)}`);

  const block = address === prevEnd ? prev : address;
  if (block === prev) {
    ram.add(prev + memblk.mlength, size);
  } else {
    ram.setU32(block + memblk.mnext, next);
    ram.setU32(block + memblk.mlength, size);
    ram.setU32(prev + memblk.mnext, block);
  }
  if (address + size === next) {
    ram.add(block + memblk.mlength, ram.u32(next + memblk.mlength));
    ram.setU32(block + memblk.mnext, ram.u32(next + memblk.mnext));
  }
  ram.add(memlist + memblk.mlength, size);
  kernel.on.freed?.("freemem", address, nbytes);
  return OK;
}
