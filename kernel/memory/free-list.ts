// The free list is in address order, and lives in the free blocks themselves. A block that has been
// handed out has no header, so the caller must remember its size.

import { corrupt } from "../core/halt.ts";
import type { Kernel } from "../core/kernel.ts";
import { memlist } from "../include/globals.ts";
import { hex } from "../include/hex.ts";
import { memblk } from "../include/layouts.ts";
import type { Address } from "../include/types.ts";

/** Rounds up to a multiple of 8, so that whatever is freed can hold a `memblk`. Wraps at 2^32. */
export function roundmb(nbytes: number): number {
  return ((nbytes + 7) & ~7) >>> 0;
}

/** Why no allocator can serve this size, if that is so. */
export function badSize(nbytes: number): string | undefined {
  if (nbytes === 0) return "the size is 0";
  return roundmb(nbytes) === 0 ? `the size ${nbytes} wraps to 0 when it is rounded up` : undefined;
}

/**
 * The block after `block`, or NULL. `seen` counts the links followed so far: programs can overwrite
 * the list, and a walk longer than RAM has room for must be going round in a circle.
 */
export function nextBlock(kernel: Kernel, block: Address, seen: number): Address {
  const { ram } = kernel;
  const next = ram.i32(block + memblk.mnext);
  // Every circle has a link that does not go up, so only those need the count.
  if (next < 0 || next > ram.size - memblk.size || (next <= block && seen > ram.size >>> 3))
    brokenLink(kernel, block, next >>> 0);
  return next;
}

function brokenLink(kernel: Kernel, block: Address, next: Address): never {
  const where = block === memlist ? "memlist" : `the free block at ${hex(block)}`;
  const problem = kernel.ram.contains(next, memblk.size)
    ? "and the list goes round in a circle"
    : "which is outside RAM";
  corrupt(kernel, block, `the free list is broken: ${where} links to ${hex(next)}, ${problem}`);
}

/** The reason that getmem and getstk give when nothing fits. */
export function noFit(kernel: Kernel, size: number): string {
  return `no free block holds ${size} bytes (${kernel.ram.u32(memlist + memblk.mlength)} are free in all)`;
}
