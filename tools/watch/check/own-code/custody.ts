import type { Address } from "../../../../kernel/include/types.ts";
import { RangeMap } from "../../../base/range-map.ts";
import type { Bounds } from "../../../state/free-list.ts";
import type { Block } from "../block.ts";
import { rangeOf } from "./ranges.ts";

/**
 * The memory that an allocator holds, which is neither on the free list nor the program's. A block's *extent* is
 * all that left the list with it, such as a header. The *reserve* is what the allocator keeps on lists of its own.
 */
export class Custody {
  /** Whether there may be a reserve. */
  hasReserve = false;
  private hasHeaders = false;
  /** A block has no extent if it was cut from the reserve, or could not be measured. */
  private readonly extents = new WeakMap<Block, Bounds | undefined>();
  private readonly owners = new RangeMap<Block>();
  /** What is handed out from the reserve stays marked, since it will come back. */
  private readonly reserve = new RangeMap<true>();

  constructor(
    /** Whether some blocks are known to have no header, so that freemem must be told their sizes. */
    public hasBareBlocks: boolean,
  ) {}

  /** Whether the allocator has never held any memory. */
  get isEmpty(): boolean {
    return !this.hasReserve && !this.hasHeaders;
  }

  /** What must be given back when a block is freed, if that is known. The kernel's own calls add no header. */
  extentOf(block: Block): Bounds | undefined {
    return this.extents.has(block) ? this.extents.get(block) : rangeOf(block);
  }

  measure(block: Block, extent: Bounds | undefined): void {
    this.extents.set(block, extent);
    if (!extent) {
      this.keep(rangeOf(block));
      return;
    }
    this.owners.set(extent.start, extent.end, block);
    this.hasHeaders ||= extent.start !== block.start || extent.end !== block.limit;
    this.hasBareBlocks ||= block.source === "getmem" && extent.start === block.start;
  }

  /** The block in use whose header or trailer holds an address. */
  ownerOfHeader(address: Address): Block | undefined {
    const block = this.owners.spanAt(address)?.value;
    return block?.live && (address < block.start || address >= block.limit) ? block : undefined;
  }

  isReserved(address: Address): boolean {
    return this.reserve.spanAt(address) !== undefined;
  }

  /** Whether a range may have been joined to a neighbour in the reserve. */
  adjoinsReserve({ start, end }: Bounds): boolean {
    return this.isReserved(start - 1) || this.isReserved(end);
  }

  /** Adds a range to the reserve. If it was taken for a block's header, then that block was the first of a batch. */
  keep({ start, end }: Bounds): void {
    this.hasReserve = true;
    this.reserve.set(start, end, true);
    for (const owner of this.owners.valuesIn(start, end)) {
      const extent = owner.live ? this.extents.get(owner) : undefined;
      if (!extent) continue;
      this.extents.set(owner, undefined);
      this.reserve.set(extent.start, extent.end, true);
    }
  }

  /** Drops the records of a range that is on the free list, or has just come off it. */
  forget({ start, end }: Bounds): void {
    if (this.hasReserve) this.reserve.set(start, end, undefined);
    this.owners.set(start, end, undefined);
  }
}
