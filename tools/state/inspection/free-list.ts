import { MIB } from "../../../kernel/core/config.ts";
import { NULL } from "../../../kernel/include/constants.ts";
import { hex } from "../../../kernel/include/hex.ts";
import { roundUp } from "../../../kernel/memory/memory-map.ts";
import type { Dump } from "../dump.ts";
import type { Bounds } from "../free-list.ts";
import {
  BLOCK_ALIGNMENT,
  FreeListWalk,
  freeBlockName,
  freeTotal,
  heapOf,
  IMAGE_FREED,
  IMAGE_FREED_CAUSE,
  IMAGE_FREED_CURE,
} from "../free-list.ts";
import type { Range } from "../ranges.ts";
import { endOf, totalOf } from "../ranges.ts";
import { addressOf, scalarOf } from "../tables.ts";
import type { Heap, Problem } from "./model.ts";
import type { Reader } from "./reader.ts";

/** How many headers the search for a lost part of the list may read, beyond one pass over the heap. */
const SEARCH_BUDGET = 1_000_000;

/** All of RAM, if the heap's own bounds are damaged. */
export function heapBounds(reader: Reader): Range {
  const { start, end } = heapOf(reader.dump);
  const last = (scalarOf(reader.dump, "maxheap") ?? end) >>> 0;
  if (start < last) return { address: start, length: end - start };
  const message = `minheap, ${hex(start)}, is not below maxheap, ${hex(last)}`;
  reader.report("heap-bounds", addressOf(reader.layout, "minheap"), message);
  return { address: 0, length: reader.ram.size };
}

export function summariseHeap(bounds: Range, freeList: readonly Range[]): Heap {
  const free = totalOf(freeList);
  const largest = freeList.reduce((most, { length }) => Math.max(most, length), 0);
  return { ...bounds, free, largest, fragmentation: free === 0 ? 0 : 1 - largest / free };
}

/** Follows the free list up to its first damage. A block whose header is impossible is left out. */
export function readFreeList(reader: Reader, heap: Range): Range[] {
  const head = reader.layout.variables.memlist?.address;
  if (head === undefined) return [];
  const bounds = { start: heap.address, end: endOf(heap) };
  const walk = new FreeListWalk(reader.dump, bounds);
  const blocks: Range[] = [];
  let problem: Problem | undefined;
  while (walk.advance()) {
    problem = problemAt(walk);
    if (problem) break;
    if (walk.touchesPrevious)
      reader.report(
        "free-list-adjacent",
        walk.previous,
        `${walk.previousName} touches the next, and was not joined to it`,
      );
    blocks.push({ address: walk.address, length: walk.length });
  }

  if (walk.hasMetImage)
    reader.report(
      "meminit",
      MIB,
      `${IMAGE_FREED}: ${IMAGE_FREED_CAUSE}; its two blocks are shown as the one that they act as; ${IMAGE_FREED_CURE}`,
    );

  // If the rest of the list is still there, then what is damaged is the link that should lead to it.
  const [last, found] = [blocks.at(-1), totalOf(blocks)];
  const recorded = walk.hasTotal ? freeTotal(reader.dump) : found;
  const rest =
    recorded > found && problem?.kind !== "free-list-overlap"
      ? findRest(reader.dump, bounds, last ? endOf(last) : heap.address, recorded - found)
      : undefined;
  const link = `${last ? freeBlockName(last.address) : "memlist"} links to ${hex(problem ? walk.address : NULL)}`;
  if (rest !== undefined)
    reader.report(
      "free-list-link",
      last?.address ?? head,
      `${link}, but the list seems to go on at ${hex(rest)}`,
    );
  else if (problem) reader.report(problem.kind, problem.address, problem.message);
  else if (recorded !== found)
    reader.report(
      "free-list-total",
      head,
      `memlist.mlength is ${recorded}, but the free blocks add up to ${found}`,
    );
  return blocks;
}

function problemAt(walk: FreeListWalk): Problem | undefined {
  const { address, length, link, previous } = walk;
  const before = (kind: string, what: string): Problem => ({
    kind,
    address: previous,
    message: `${walk.previousName} ${what}`,
  });
  const badLink = (kind: string, why: string): Problem => before(kind, `links to ${hex(address)}, ${why}`);
  const isPossible = !walk.hasOddLength && !walk.runsOffHeap;
  if (walk.isOutsideHeap) return badLink("free-list-link", "which is outside the heap");
  if (walk.isBeyondRam) return badLink("outside-dump", "which is beyond the end of the dump");
  if (walk.isRepeat) return badLink("free-list-cycle", "so the list goes round in a circle");
  if (walk.isOutOfOrder) return badLink("free-list-order", "which is out of address order");
  if (walk.overlapsPrevious && !isPossible) return badLink("free-list-link", "which is inside itself");
  if (walk.overlapsPrevious)
    return before(
      "free-list-overlap",
      `is ${walk.previousLength} bytes long, and so overlaps the next, at ${hex(address)}`,
    );
  if (isPossible) return undefined;
  const message = `${freeBlockName(address)} has been overwritten: its length is ${hex(length)} and its link is ${hex(link)}`;
  return { kind: "free-list-header", address, message };
}

/** The first address from which a sound list of exactly `total` bytes starts. */
function findRest(dump: Dump, heap: Bounds, from: number, total: number): number | undefined {
  const walk = new FreeListWalk(dump, heap);
  const end = Math.min(heap.end, dump.ram.size);
  let budget = SEARCH_BUDGET;
  for (let start = roundUp(from, BLOCK_ALIGNMENT); start < end && budget > 0; start += BLOCK_ALIGNMENT) {
    walk.restartAt(start);
    for (let left = total; walk.advance(); budget--) {
      left -= walk.length;
      if (left < 0 || walk.hasOddLength || walk.runsOffHeap) break;
      if (walk.link === NULL && left === 0) return start;
      if (walk.link <= walk.end) break;
    }
  }
  return undefined;
}
