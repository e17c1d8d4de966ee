import type { Kernel } from "../core/kernel.ts";
import { NULL } from "../include/constants.ts";
import { memlist } from "../include/globals.ts";
import { memblk, WORD } from "../include/layouts.ts";
import type { Address, Status, Syserr } from "../include/types.ts";
import { badSize, nextBlock, noFit, roundmb } from "./free-list.ts";
import { freemem } from "./freemem.ts";

/**
 * Takes `nbytes` from the high end of the last free block that is large enough, which keeps stacks away
 * from the heap. Stacks grow down, so it returns the address of the highest word.
 */
export function getstk(kernel: Kernel, nbytes: number): Address | Syserr {
  const problem = badSize(nbytes);
  if (problem) return kernel.refuse(problem);
  const { ram } = kernel;
  const size = roundmb(nbytes);

  let beforeFit = NULL;
  let prev = memlist;
  for (let seen = 1, block = nextBlock(kernel, prev, 0); block !== NULL; seen++) {
    if (ram.u32(block + memblk.mlength) >= size) beforeFit = prev;
    prev = block;
    block = nextBlock(kernel, block, seen);
  }
  if (beforeFit === NULL) return kernel.refuse(noFit(kernel, size));

  const fit = ram.u32(beforeFit + memblk.mnext);
  const spare = ram.u32(fit + memblk.mlength) - size;
  if (spare === 0) ram.setU32(beforeFit + memblk.mnext, ram.u32(fit + memblk.mnext));
  else ram.setU32(fit + memblk.mlength, spare);
  ram.add(memlist + memblk.mlength, -size);
  kernel.on.allocated?.("getstk", (fit + spare) >>> 0, nbytes);
  return (fit + spare + size - WORD) >>> 0;
}

/** The lowest address of a stack that getstk returned. */
export function stackBottom(stack: Address, nbytes: number): Address {
  return (stack + WORD - roundmb(nbytes)) >>> 0;
}

export function freestk(kernel: Kernel, stack: Address, nbytes: number): Status {
  return freemem(kernel, stackBottom(stack, nbytes), roundmb(nbytes));
}
