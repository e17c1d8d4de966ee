import type { Kernel } from "../core/kernel.ts";
import { NULL } from "../include/constants.ts";
import { memlist } from "../include/globals.ts";
import { memblk } from "../include/layouts.ts";
import type { Address, Syserr } from "../include/types.ts";
import { badSize, nextBlock, noFit, roundmb } from "./free-list.ts";

/** Takes `nbytes` from the low end of the first free block that is large enough. */
export function getmem(kernel: Kernel, nbytes: number): Address | Syserr {
  const problem = badSize(nbytes);
  if (problem) return kernel.refuse(problem);
  const { ram } = kernel;
  const size = roundmb(nbytes);

  let prev = memlist;
  let block = nextBlock(kernel, prev, 0);
  for (let seen = 1; block !== NULL && ram.u32(block + memblk.mlength) < size; seen++) {
    prev = block;
    block = nextBlock(kernel, block, seen);
  }
  if (block === NULL) return kernel.refuse(noFit(kernel, size));

  const next = ram.u32(block + memblk.mnext);
  const spare = ram.u32(block + memblk.mlength) - size;
  if (spare === 0) {
    ram.setU32(prev + memblk.mnext, next);
  } else {
    // The header moves up, to what is left of the block.
    const rest = block + size;
    ram.setU32(prev + memblk.mnext, rest);
    ram.setU32(rest + memblk.mnext, next);
    ram.setU32(rest + memblk.mlength, spare);
  }
  ram.add(memlist + memblk.mlength, -size);
  kernel.on.allocated?.("getmem", block, nbytes);
  return block;
}
