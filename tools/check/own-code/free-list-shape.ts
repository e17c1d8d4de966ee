// What can be told from the free list alone: its links, order, lengths, total and coalescing.
import { NULL } from "../../../kernel/constants.ts";
import { maxheap, memlist, minheap } from "../../../kernel/globals.ts";
import { hex } from "../../../kernel/hex.ts";
import { memblk } from "../../../kernel/layouts.ts";
import type { Address } from "../../../kernel/types.ts";
import type { Ram } from "../../../machine/ram.ts";
import type { Range } from "./ranges.ts";
import type { Problems } from "./verifier.ts";

export interface FreeList {
  /** Missing if the list cannot be followed to its end. */
  readonly blocks?: readonly Range[];
  readonly problems: Problems;
}

export function readFreeList(ram: Ram): FreeList {
  const [low, high] = [ram.u32(minheap), Math.min(ram.u32(maxheap) + 1, ram.size)];
  const blocks: Range[] = [];
  const problems: Problems = new Map();
  const broken = (address: Address, what: string): FreeList => ({
    problems: new Map([["broken", { address, message: `broke the free list: ${what}` }]]),
  });

  let sum = 0;
  for (let prev = memlist, floor = 0; ram.u32(prev + memblk.mnext) !== NULL; ) {
    const start = ram.u32(prev + memblk.mnext);
    if (start < low || start + memblk.size > high)
      return broken(prev, link(prev, start, "is outside the heap"));
    if (start <= prev) return broken(prev, link(prev, start, "is out of address order"));
    if (start < floor) return broken(prev, link(prev, start, "lies inside it"));
    if (start % memblk.size !== 0) return broken(prev, link(prev, start, "is not a multiple of 8"));
    const length = ram.u32(start + memblk.mlength);
    if (length === 0 || length % memblk.size !== 0)
      return broken(start, `the free block at ${hex(start)} has the impossible length ${length}`);
    if (start + length > high)
      return broken(
        start,
        `the free block at ${hex(start)} has ${length} bytes, and runs off the heap's end`,
      );
    if (start === floor)
      problems.set(`touching ${start}`, {
        address: start,
        message: `did not coalesce the free blocks at ${hex(prev)} and ${hex(start)}, which touch`,
        note: "a request that needs both will fail, although the memory is free",
      });
    blocks.push({ start, end: start + length });
    sum += length;
    [prev, floor] = [start, start + length];
  }

  const total = ram.u32(memlist + memblk.mlength);
  if (total !== sum)
    problems.set(`total ${total - sum}`, {
      address: memlist,
      message: `left memlist.mlength at ${total}, but the free blocks add up to ${sum}`,
    });
  return { blocks, problems };
}

function link(prev: Address, next: Address, what: string): string {
  return `${prev === memlist ? "memlist" : `the free block at ${hex(prev)}`} links to ${hex(next)}, which ${what}`;
}
