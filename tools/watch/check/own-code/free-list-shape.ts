// What can be told from the free list alone: its links, order, lengths, total and coalescing.

import { hex } from "../../../../kernel/include/hex.ts";
import type { Address } from "../../../../kernel/include/types.ts";
import { familyOf } from "../../../state/families.ts";
import type { Bounds } from "../../../state/free-list.ts";
import { FreeListWalk, freeBlockName, freeTotal, headerFields } from "../../../state/free-list.ts";
import { addressOf } from "../../../state/tables.ts";
import type { LiveTarget } from "../../../state/target.ts";
import type { Culprit, Problem, Problems } from "./verifier.ts";

/** The key of the one problem of a list that cannot be followed. */
export const BROKEN = "broken";

export interface FreeList {
  /** In address order. Missing if the list cannot be followed to its end. */
  readonly blocks?: readonly Bounds[];
  /** How many bytes `memlist.mlength` counts beyond those blocks. */
  readonly surplus: number;
  readonly problems: Problems;
}

export function linkAt(address: Address): Culprit {
  return { address, name: `the link at ${hex(address)}` };
}

export function lengthOfFree(target: LiveTarget, block: Address): Culprit {
  const name = `the length of the block at ${hex(block)}`;
  return { address: headerFields(target, block).length, name, isSum: true };
}

export function totalKey(surplus: number): string {
  return `total ${surplus}`;
}

export function readFreeList(target: LiveTarget): FreeList {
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
  const total = familyOf(target.layout).keepsFreeTotal ? freeTotal(target) : sum;
  // Stock Xinu's total starts wrong, and soon wraps round. Only a change in the error is a call's doing.
  const surplus = (total - sum) | 0;
  if (surplus !== 0)
    problems.set(totalKey(surplus), {
      address: addressOf(target.layout, "memlist"),
      message: `left memlist.mlength at ${total}, but the free blocks add up to ${sum}`,
      culprit: { address: headerFields(target).length, name: "memlist.mlength", isSum: true },
    });
  return { blocks, surplus, problems };
}

/** The blocks in address order, or what breaks the list. */
function follow(target: LiveTarget): Bounds[] | Problem {
  const walk = new FreeListWalk(target);
  // An allocator that both takes and gives back may order the list as it likes, such as by size.
  const isOrderFree = target.replaces("getmem") && target.replaces("freemem");
  const badLink = (why: string): Problem => {
    const { previous, previousName, address } = walk;
    return broken(
      previous,
      `${previousName} links to ${hex(address)}, which ${why}`,
      linkAt(headerFields(target, previous).link),
    );
  };
  const badLength = (what: string): Problem =>
    broken(walk.address, `${freeBlockName(walk.address)} ${what}`, lengthOfFree(target, walk.address));

  const blocks: Bounds[] = [];
  let isSorted = true;
  while (walk.advance()) {
    if (walk.isOutsideHeap || walk.isBeyondRam) return badLink("is outside the heap");
    if (walk.isOutOfOrder && !isOrderFree) return badLink("is out of address order");
    if (walk.isRepeat) return badLink("came earlier, so it goes round in a circle");
    if (walk.address % walk.alignment !== 0) return badLink(`is not a multiple of ${walk.alignment}`);
    if (walk.hasOddLength) return badLength(`has the impossible length ${walk.length}`);
    if (walk.runsOffHeap) return badLength(`has ${walk.length} bytes, and runs off the heap's end`);
    blocks.push({ start: walk.address, end: walk.end });
    isSorted &&= !walk.isOutOfOrder;
  }

  if (!isSorted) blocks.sort((a, b) => a.start - b.start);
  const inner = blocks.findIndex(({ start }, i) => i > 0 && start < blocks[i - 1].end);
  if (inner < 0) return blocks;
  const [outer, start] = [blocks[inner - 1].start, blocks[inner].start];
  return broken(outer, `the free block at ${hex(start)} lies inside the one at ${hex(outer)}`);
}

function broken(address: Address, what: string, culprit?: Culprit): Problem {
  return { address, message: `broke the free list: ${what}`, culprit };
}
