// Says what is wrong with an access in a heap that is not inside the block it should be.
import { hex } from "../../../kernel/include/hex.ts";
import { WORD } from "../../../kernel/include/layouts.ts";
import { POOL_ID_BYTES } from "../../../kernel/memory/bufpool.ts";
import type { Observation } from "../../findings/findings.ts";
import type { Heap } from "../../state/target.ts";
import { type Access, describeAccess, describePosition } from "./access.ts";
import { type Block, describeBlock, historyOf, nounFor } from "./block.ts";
import type { Ledger } from "./ledger.ts";

/** How far from a block a stray access is still taken for an overflow of it. */
export const REACH = 0x10000;

/** `origin` is the block that the pointer came from, if that is known. */
export function heapFault(
  ledger: Ledger,
  access: Access,
  origin: Block | undefined,
  heap: Heap,
): Observation {
  const { address } = access;
  const reached = ledger.blockAt(address);
  const overrun = origin ?? likelyOverrun(ledger, access, reached, heap);
  if (overrun)
    return overflow(
      access,
      overrun,
      ledger.blockAt(address < overrun.start ? address : Math.max(address, overrun.end)),
      heap,
    );
  if (reached) return useAfterFree(ledger, access, reached, heap);
  return {
    kind: "invalid-address",
    notes: heap.isPrivate
      ? ["each process has its own private heap, so a pointer into one means nothing to another"]
      : [],
    message: `${describeAccess(access)}, which is heap memory that has never been allocated`,
    address,
  };
}

function likelyOverrun(
  ledger: Ledger,
  { address }: Access,
  reached: Block | undefined,
  heap: Heap,
): Block | undefined {
  const before = ledger.blockAt((reached?.source === "getbuf" ? reached.start - POOL_ID_BYTES : address) - 1);
  if (reached?.source === "getbuf" && address < reached.start) {
    // The hidden ID lies between two buffers. Only its last byte is nearer to the one that it belongs to.
    const fromBelow =
      before?.live && before.pool === reached.pool && (!reached.live || address < reached.start - 1);
    return fromBelow ? before : reached;
  }
  if (reached?.live) return reached;

  const live = ledger
    .blocksIn(Math.max(address - REACH, heap.start), Math.min(address + REACH, heap.end))
    .filter((block) => block.live);
  const distance = (block: Block): number =>
    address < block.start ? block.start - address : address - block.end;
  const [nearest] = live.sort((a, b) => distance(a) - distance(b));
  if (!reached?.allocatedAt) return nearest;
  // Just past a block that was cut from freed memory, the new block is the likelier culprit.
  // The same holds just before the first object of a slab, since only a slab's objects leave a gap below them.
  const cutFromIt =
    nearest &&
    nearest.changed > reached.changed &&
    nearest.limit > reached.start &&
    (nearest.start < address || (isSlabObject(nearest) && nearest.start < reached.limit));
  return cutFromIt && distance(nearest) < 2 * WORD ? nearest : undefined;
}

function overflow(access: Access, block: Block, reached: Block | undefined, heap: Heap): Observation {
  const { address } = access;
  const victim =
    reached !== block && reached?.live ? historyOf(reached, `the ${nounFor(reached)} that it hit`) : [];
  return {
    kind: block.source === "getbuf" ? "buffer-overflow" : block.stackOf ? "stack-overflow" : "heap-overflow",
    message: `${describeAccess(access)}, ${describePosition(access, block)} ${describeBlock(block)}`,
    address,
    related: [...historyOf(block), ...victim],
    notes: [consequence(access, block, reached, heap)],
  };
}

function consequence(
  { address, size }: Access,
  block: Block,
  reached: Block | undefined,
  heap: Heap,
): string {
  const subject = size === 1 ? "this byte is" : "this is";
  const first = address < block.start ? address : Math.max(address, block.end);
  if (reached?.source === "getbuf" && first < reached.start) {
    const whose =
      reached === block ? "this buffer" : first < block.start ? "another buffer" : "the next buffer";
    return reached.live
      ? `${subject} the hidden pool ID of ${whose}, which freebuf uses to find its pool`
      : `${subject} the link of ${whose}, which is free: getbuf will follow it`;
  }
  if (reached === block)
    return `${subject} padding, which rounding added: with another size it would belong to something else`;
  if (reached?.live) return `${subject} in ${describeBlock(reached)}, which is in use`;
  if (reached?.source === "getbuf")
    return `${subject} in a free buffer, which getbuf will give to someone else`;
  return `${subject} ${heap.unowned(first)}`;
}

export function useAfterFree(ledger: Ledger, access: Access, block: Block, heap: Heap): Observation {
  const { address } = access;
  const reached = ledger.blockAt(address);
  const heir = reached?.live ? reached : undefined;
  const state = block.stackOf?.ended
    ? "which has ended"
    : block.allocatedAt
      ? "which has been freed"
      : "which is not allocated";
  return {
    kind: "use-after-free",
    message: `${describeAccess(access)}, ${describePosition(access, block)} ${describeBlock(block)}, ${state}`,
    address,
    related: [
      ...historyOf(block),
      ...(heir ? historyOf(heir, `the ${nounFor(heir)} that is there now`) : []),
    ],
    notes: [
      heir
        ? `its memory has been handed out again, as ${describeBlock(heir)}`
        : stateOfFreed(address, block, heap),
    ],
  };
}

function stateOfFreed(address: number, { source, start }: Block, heap: Heap): string {
  if (heap.holdsPage?.(address)) return `this is ${heap.unowned(address)}`;
  return (source === "getmem" || source === "getstk") && address - start < 2 * WORD
    ? "freemem keeps the free list's link and length in the first 8 bytes of a free block"
    : "it may look unchanged now, but will be handed out again";
}

function isSlabObject({ source }: Block): boolean {
  return source === "kmalloc" || source === "kmem_cache_alloc";
}

/** For a booted kernel that has put something at a fixed address, without taking that memory off the free list. */
export function heapOverlap(access: Access, heap: Heap): Observation {
  return {
    kind: "heap-overlap",
    severity: "warning",
    message: `${describeAccess(access)}, which is in the heap, but has not been allocated`,
    address: access.address,
    notes: [
      `the heap runs up to ${hex(heap.end)}, so getmem and getstk may hand out this memory too`,
      "if the kernel keeps frames or page tables here, make the heap end below them",
    ],
  };
}
