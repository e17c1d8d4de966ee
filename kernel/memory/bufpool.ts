// A pool is one getmem block cut into equal buffers, and a semaphore that counts the free ones. Each
// buffer has a word in front of it: the link to the next while it is free, its pool's ID while in use.

import type { Kernel } from "../core/kernel.ts";
import { OK } from "../include/constants.ts";
import { nbpools } from "../include/globals.ts";
import type { PoolId, Status } from "../include/types.ts";

export const POOL_ID_BYTES = 4;

/** Rounds a buffer's size up to a multiple of 4, so that every link word is aligned. */
export function roundbuf(bufsiz: number): number {
  return (bufsiz + 3) & ~3;
}

/** Forgets every pool. Their memory and semaphores are not given back. */
export function bufinit(kernel: Kernel): Status {
  kernel.ram.setI32(nbpools, 0);
  return OK;
}

export function isbadpool(kernel: Kernel, poolid: PoolId): boolean {
  return poolid < 0 || poolid >= kernel.ram.i32(nbpools);
}
