import type { Kernel } from "../core/kernel.ts";
import { NULL } from "../include/constants.ts";
import { maxheap, memlist, minheap } from "../include/globals.ts";
import { memblk } from "../include/layouts.ts";
import type { Address } from "../include/types.ts";
import { roundmb } from "./free-list.ts";

/** Makes everything from the end of the program to the first frame into one free block. */
export function meminit(kernel: Kernel, programEnd: Address): void {
  const { ram, map } = kernel;
  const block = roundmb(programEnd) + (kernel.profile.sparesPageStarts ? memblk.size : 0);
  const length = map.heapEnd - block;

  ram.setU32(minheap, block);
  ram.setU32(maxheap, map.heapEnd - 1);
  ram.setU32(memlist + memblk.mnext, block);
  ram.setU32(memlist + memblk.mlength, length);
  ram.setU32(block + memblk.mnext, NULL);
  ram.setU32(block + memblk.mlength, length);
}
