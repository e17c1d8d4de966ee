// The one reader of the free list. It says what is odd about each block, and its users say what that means.

import { MIB } from "../../kernel/core/config.ts";
import { NULL } from "../../kernel/include/constants.ts";
import { hex } from "../../kernel/include/hex.ts";
import type { Address } from "../../kernel/include/types.ts";
import { familyOf } from "./families.ts";
import { addressOf, scalarOf } from "./tables.ts";
import type { Tables } from "./target.ts";

/** getmem rounds every size up to a multiple of this. */
export const BLOCK_ALIGNMENT = 8;

/** What lies in the heap outside every block, to follow "this is". */
export const UNALLOCATED =
  "not allocated: the free list keeps its links in such memory, and getmem will hand it out";

export const IMAGE_FREED = "meminit has put the kernel's own image on the free list";
export const IMAGE_FREED_CAUSE =
  "it makes a block on each side of the hole from 640 KiB to 1 MiB, but the kernel lies above that hole, so the first block's length is negative";
export const IMAGE_FREED_CURE =
  "to cure it, have meminit always make a single block, from &end up to maxheap, and set memlist.mlength to its length";

export interface Bounds {
  readonly start: Address;
  readonly end: Address;
}

/** From `minheap` to `maxheap`, which Xinu sets to the last byte or to the one after it. */
export function heapOf(target: Tables): Bounds {
  const last = (scalarOf(target, "maxheap") ?? target.ram.size) >>> 0;
  return {
    start: (scalarOf(target, "minheap") ?? addressOf(target.layout, "end")) >>> 0,
    end: last + (last % 2),
  };
}

/** Where a block's header has its link and its length. Those of `memlist` are the first link and the total. */
export function headerFields(
  { layout }: Tables,
  block = addressOf(layout, "memlist"),
): Record<"link" | "length", Address> {
  const { mnext, mlength } = layout.structs.memblk.fields;
  return { link: block + mnext.offset, length: block + mlength.offset };
}

export function freeTotal(target: Tables): number {
  return target.ram.u32(headerFields(target).length);
}

/** Goes along the list a block at a time. However the list is damaged, the walk ends, and stays within RAM. */
export class FreeListWalk {
  /** The block that the walk has reached, and its header. Before the first step, that is `memlist`. */
  address: Address;
  length = 0;
  link: Address;
  /** What links to this block: the block before it, or `memlist`. */
  previous: Address = NULL;
  previousLength = 0;
  /** The list has come back to a block, and so goes round in a circle. */
  isRepeat = false;
  /** The list has had the two blocks of stock Xinu's faulty `meminit`. The walk gives them as the one that they act as. */
  hasMetImage = false;
  private first: Address;
  private steps = 0;
  /** Every circle has a link that does not go up, so the blocks are remembered only once there is one. */
  private visited: Set<Address> | undefined = undefined;
  private readonly linkOffset: number;
  private readonly lengthOffset: number;
  readonly alignment: number;

  constructor(
    private readonly target: Tables,
    private readonly heap: Bounds = heapOf(target),
  ) {
    ({ link: this.linkOffset, length: this.lengthOffset } = headerFields(target, 0));
    this.alignment = familyOf(target.layout).blockAlignment;
    this.address = addressOf(target.layout, "memlist");
    this.first = this.link = target.ram.u32(this.address + this.linkOffset);
  }

  /** Goes back to the start, as if `memlist` linked to this block. */
  restartAt(block: Address): void {
    this.address = addressOf(this.target.layout, "memlist");
    this.first = this.link = block;
    this.steps = 0;
    this.isRepeat = false;
    this.visited = undefined;
  }

  /** Moves to the next block. Returns false at the end of the list, and after a repeat or a block beyond RAM. */
  advance(): boolean {
    if (this.link === NULL || this.isRepeat) return false;
    const { ram } = this.target;
    this.previous = this.address;
    this.previousLength = this.length;
    this.address = this.link;
    this.steps++;
    const isReadable = !this.isBeyondRam;
    this.length = isReadable ? ram.u32(this.address + this.lengthOffset) : 0;
    this.link = isReadable ? ram.u32(this.address + this.linkOffset) : NULL;
    if (this.link === MIB && this.end > 2 ** 32 && this.end < 2 ** 32 + MIB) this.joinImage();
    if (this.isOutOfOrder) this.visited ??= this.earlierBlocks();
    this.isRepeat = this.visited?.has(this.address) ?? false;
    this.visited?.add(this.address);
    return true;
  }

  /** Whether the length in `memlist` should be the total of the blocks, as far as the walk has come. */
  get hasTotal(): boolean {
    return familyOf(this.target.layout).keepsFreeTotal && !this.hasMetImage;
  }

  get end(): Address {
    return this.address + this.length;
  }

  /** How a message speaks of what links to this block. */
  get previousName(): string {
    return this.steps === 1 ? "memlist" : freeBlockName(this.previous);
  }

  get isBeyondRam(): boolean {
    return this.address + BLOCK_ALIGNMENT > this.target.ram.size;
  }

  get isOutsideHeap(): boolean {
    return this.address < this.heap.start || this.address + BLOCK_ALIGNMENT > this.heap.end;
  }

  get isOutOfOrder(): boolean {
    return this.steps > 1 && this.address <= this.previous;
  }

  get overlapsPrevious(): boolean {
    return (
      this.steps > 1 && this.address > this.previous && this.address < this.previous + this.previousLength
    );
  }

  get touchesPrevious(): boolean {
    return this.steps > 1 && this.address === this.previous + this.previousLength;
  }

  get hasOddLength(): boolean {
    return this.length === 0 || this.length % this.alignment !== 0;
  }

  get runsOffHeap(): boolean {
    return this.end > this.heap.end;
  }

  /** This block has a negative length, back to the hole below 1 MiB. The next starts at 1 MiB, and covers the kernel. */
  private joinImage(): void {
    const { ram } = this.target;
    const end = MIB + ram.u32(MIB + this.lengthOffset);
    if (end <= this.address || this.target.layout.paging) return;
    this.hasMetImage = true;
    this.length = end - this.address;
    this.link = ram.u32(MIB + this.linkOffset);
  }

  private earlierBlocks(): Set<Address> {
    const again = new FreeListWalk(this.target, this.heap);
    again.restartAt(this.first);
    const blocks = new Set<Address>();
    while (again.steps < this.steps - 1 && again.advance()) blocks.add(again.address);
    return blocks;
  }
}

export function freeBlockName(block: Address): string {
  return `the free block at ${hex(block)}`;
}
