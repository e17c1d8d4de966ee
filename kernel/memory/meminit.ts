import type { Config } from "../core/config.ts";
import type { Kernel } from "../core/kernel.ts";
import { NULL } from "../include/constants.ts";
import { maxheap, memlist, minheap } from "../include/globals.ts";
import { memblk } from "../include/layouts.ts";
import type { Address } from "../include/types.ts";
import { roundmb } from "./free-list.ts";
import type { HeapBounds } from "./memory-map.ts";

/** The heap is everything from the end of the program to the first frame. */
export function heapBounds({ memory }: Config, programEnd: Address): HeapBounds {
  return { heapStart: roundmb(programEnd), heapEnd: memory };
}

/** Makes the whole heap into one free block. */
export function meminit(kernel: Kernel): void {
  const { ram, map } = kernel;
  const block = map.heapStart;
  const length = map.heapEnd - block;

  ram.setU32(minheap, block);
  ram.setU32(maxheap, map.heapEnd - 1);
  ram.setU32(memlist + memblk.mnext, block);
  ram.setU32(memlist + memblk.mlength, length);
  ram.setU32(block + memblk.mnext, NULL);
  ram.setU32(block + memblk.mlength, length);
}
