import { NULL } from "../../../kernel/include/constants.ts";
import { hex } from "../../../kernel/include/hex.ts";
import { endOf, totalOf } from "../ranges.ts";
import type { Heap, Range } from "./model.ts";
import type { Reader } from "./reader.ts";

const ALIGNMENT = 8;
/** How many headers the search for a lost part of the list may read, beyond one pass over the heap. */
const SEARCH_BUDGET = 1_000_000;

/** From `minheap` to `maxheap`, which Xinu sets to the last byte or to the one after it. */
export function heapBounds(reader: Reader): Range {
  const address = (reader.scalar("minheap") ?? 0) >>> 0;
  const last = (reader.scalar("maxheap") ?? reader.ram.size) >>> 0;
  if (address < last) return { address, length: last + (last % 2) - address };
  reader.report(
    "heap-bounds",
    reader.layout.variables.minheap?.address ?? 0,
    `minheap, ${hex(address)}, is not below maxheap, ${hex(last)}`,
  );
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
  const recorded = header(reader, head).length;
  const blocks: Range[] = [];
  const seen = new Set<number>();
  const name = (address: number): string =>
    address === head ? "memlist" : `the free block at ${hex(address)}`;

  for (let prev = head; ; ) {
    const address = header(reader, prev).next;
    const problem = address === NULL ? undefined : judge(reader, heap, address, blocks.at(-1), seen);
    if (address !== NULL && !problem) {
      if (address === endOf(blocks.at(-1) ?? { address: NULL, length: 0 }))
        reader.report("free-list-adjacent", prev, `${name(prev)} touches the next, and was not joined to it`);
      blocks.push({ address, length: header(reader, address).length });
      seen.add(address);
      prev = address;
      continue;
    }

    // If the rest of the list is still there, then what is damaged is the link that should lead to it.
    const missing = recorded - totalOf(blocks);
    const rest =
      missing > 0 && problem?.kind !== "free-list-overlap"
        ? findRest(reader, heap, endOf(blocks.at(-1) ?? { ...heap, length: 0 }), missing)
        : undefined;
    if (rest !== undefined)
      reader.report(
        "free-list-link",
        prev,
        `${name(prev)} links to ${hex(address)}, but the list seems to go on at ${hex(rest)}`,
      );
    else if (problem?.inHeader) reader.report(problem.kind, address, `${name(address)} ${problem.message}`);
    else if (problem) reader.report(problem.kind, prev, `${name(prev)} ${problem.message}`);
    else if (missing !== 0)
      reader.report(
        "free-list-total",
        head,
        `memlist.mlength is ${recorded}, but the free blocks add up to ${totalOf(blocks)}`,
      );
    return blocks;
  }
}

interface Verdict {
  readonly kind: string;
  readonly message: string;
  /** Whether the block itself is damaged, and not the one that links to it. */
  readonly inHeader?: boolean;
}

function judge(
  reader: Reader,
  heap: Range,
  address: number,
  prev: Range | undefined,
  seen: ReadonlySet<number>,
): Verdict | undefined {
  const link = `links to ${hex(address)}`;
  if (address < heap.address || address + ALIGNMENT > endOf(heap))
    return { kind: "free-list-link", message: `${link}, which is outside the heap` };
  if (!reader.ram.contains(address, ALIGNMENT))
    return { kind: "outside-dump", message: `${link}, which is beyond the end of the dump` };
  if (seen.has(address))
    return { kind: "free-list-cycle", message: `${link}, so the list goes round in a circle` };
  if (prev && address < prev.address)
    return { kind: "free-list-order", message: `${link}, which is out of address order` };
  const { next, length } = header(reader, address);
  if (prev && address < endOf(prev) && !isPossible(heap, address, length))
    return { kind: "free-list-link", message: `${link}, which is inside itself` };
  if (prev && address < endOf(prev))
    return {
      kind: "free-list-overlap",
      message: `is ${prev.length} bytes long, and so overlaps the next, at ${hex(address)}`,
    };

  if (isPossible(heap, address, length)) return undefined;
  return {
    kind: "free-list-header",
    message: `has been overwritten: its length is ${hex(length)} and its link is ${hex(next)}`,
    inHeader: true,
  };
}

function isPossible(heap: Range, address: number, length: number): boolean {
  return length > 0 && length % ALIGNMENT === 0 && address + length <= endOf(heap);
}

/** The first address from which a sound list of exactly `total` bytes starts. */
function findRest(reader: Reader, heap: Range, from: number, total: number): number | undefined {
  const { ram } = reader;
  const { mnext, mlength } = reader.layout.structs.memblk.fields;
  const last = Math.min(endOf(heap), ram.size) - reader.layout.structs.memblk.size;
  let budget = SEARCH_BUDGET;
  for (let start = Math.ceil(from / ALIGNMENT) * ALIGNMENT; start <= last && budget > 0; start += ALIGNMENT)
    for (let block = start, left = total; block <= last; budget--) {
      const length = ram.u32(block + mlength.offset);
      if (length > left || !isPossible(heap, block, length)) break;
      const next = ram.u32(block + mnext.offset);
      left -= length;
      if (next === NULL && left === 0) return start;
      if (next <= block + length) break;
      block = next;
    }
  return undefined;
}

function header(reader: Reader, address: number): { next: number; length: number } {
  const row = reader.row(reader.layout.structs.memblk, address);
  return { next: row.unsigned("mnext"), length: row.unsigned("mlength") };
}
