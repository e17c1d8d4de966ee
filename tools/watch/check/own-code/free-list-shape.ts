// What can be told from the free list alone: its links, order, lengths, total and coalescing.
import { NULL } from "../../../../kernel/include/constants.ts";
import { hex } from "../../../../kernel/include/hex.ts";
import { memblk } from "../../../../kernel/include/layouts.ts";
import type { Address } from "../../../../kernel/include/types.ts";
import { addressOf, wordOf } from "../../../state/tables.ts";
import type { Target } from "../../../state/target.ts";
import type { Range } from "./ranges.ts";
import type { Culprit, Problem, Problems } from "./verifier.ts";

/** The key of the one problem of a list that cannot be followed. */
export const BROKEN = "broken";

export interface FreeList {
  /** In address order. Missing if the list cannot be followed to its end. */
  readonly blocks?: readonly Range[];
  /** How many bytes `memlist.mlength` counts beyond those blocks. */
  readonly surplus: number;
  readonly problems: Problems;
}

/** All that getmem could ever hand out. */
export function heapOf(target: Target): Range {
  const end = Math.min((wordOf(target, "maxheap") >>> 0) + 1, target.machine.ram.size);
  return { start: wordOf(target, "minheap") >>> 0, end };
}

export function linkOf(node: Address): Culprit {
  return { address: node + memblk.mnext, name: `the link at ${hex(node)}` };
}

export function lengthOfFree(block: Address): Culprit {
  return { address: block + memblk.mlength, name: `the length of the block at ${hex(block)}`, isSum: true };
}

export function totalKey(surplus: number): string {
  return `total ${surplus}`;
}

export function readFreeList(target: Target): FreeList {
  const blocks = follow(target);
  if (!Array.isArray(blocks)) return { surplus: 0, problems: new Map([[BROKEN, blocks]]) };

  const problems: Problems = new Map();
  let sum = 0;
  for (let i = 0; i < blocks.length; i++) {
    const { start, end } = blocks[i];
    sum += end - start;
    if (i > 0 && start === blocks[i - 1].end)
      problems.set(`touching ${start}`, {
        address: start,
        message: `did not coalesce the free blocks at ${hex(blocks[i - 1].start)} and ${hex(start)}, which touch`,
        note: "a request that needs both will fail, although the memory is free",
      });
  }
  const memlist = addressOf(target.layout, "memlist");
  const total = target.machine.ram.u32(memlist + memblk.mlength);
  if (total !== sum)
    problems.set(totalKey(total - sum), {
      address: memlist,
      message: `left memlist.mlength at ${total}, but the free blocks add up to ${sum}`,
      culprit: { address: memlist + memblk.mlength, name: "memlist.mlength", isSum: true },
    });
  return { blocks, surplus: total - sum, problems };
}

/** The blocks in address order, or what breaks the list. */
function follow(target: Target): Range[] | Problem {
  const { ram } = target.machine;
  const heap = heapOf(target);
  const memlist = addressOf(target.layout, "memlist");
  // An allocator that both takes and gives back may order the list as it likes, such as by size.
  const isOrderFree = target.replaces("getmem") && target.replaces("freemem");
  const badLink = (prev: Address, next: Address, what: string): Problem => {
    const from = prev === memlist ? "memlist" : `the free block at ${hex(prev)}`;
    return broken(prev, `${from} links to ${hex(next)}, which ${what}`, linkOf(prev));
  };
  const badLength = (start: Address, what: string): Problem =>
    broken(start, `the free block at ${hex(start)} ${what}`, lengthOfFree(start));

  const blocks: Range[] = [];
  // Every circle has a link that does not go up, so only the blocks that those lead to are remembered.
  const descents = new Set<Address>();
  for (let prev = memlist; ram.u32(prev + memblk.mnext) !== NULL; ) {
    const start = ram.u32(prev + memblk.mnext);
    if (start < heap.start || start + memblk.size > heap.end)
      return badLink(prev, start, "is outside the heap");
    if (start <= prev) {
      if (!isOrderFree) return badLink(prev, start, "is out of address order");
      if (descents.has(start)) return circle([...blocks.map((block) => block.start), start], badLink);
      descents.add(start);
    }
    if (start % memblk.size !== 0) return badLink(prev, start, "is not a multiple of 8");
    const length = ram.u32(start + memblk.mlength);
    if (length === 0 || length % memblk.size !== 0)
      return badLength(start, `has the impossible length ${length}`);
    if (start + length > heap.end)
      return badLength(start, `has ${length} bytes, and runs off the heap's end`);
    blocks.push({ start, end: start + length });
    prev = start;
  }

  if (descents.size > 0) blocks.sort((a, b) => a.start - b.start);
  const inner = blocks.findIndex(({ start }, i) => i > 0 && start < blocks[i - 1].end);
  if (inner < 0) return blocks;
  const [outer, start] = [blocks[inner - 1].start, blocks[inner].start];
  return broken(outer, `the free block at ${hex(start)} lies inside the one at ${hex(outer)}`);
}

/** `visited` is in the list's order, and has gone round at least once. */
function circle(
  visited: readonly Address[],
  badLink: (prev: Address, next: Address, what: string) => Problem,
): Problem {
  const seen = new Set<Address>();
  let again = 0;
  while (!seen.has(visited[again])) seen.add(visited[again++]);
  return badLink(visited[again - 1], visited[again], "came earlier, so it goes round in a circle");
}

function broken(address: Address, what: string, culprit?: Culprit): Problem {
  return { address, message: `broke the free list: ${what}`, culprit };
}
