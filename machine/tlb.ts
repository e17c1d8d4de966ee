// The translation lookaside buffer.
import type { PhysicalAddress } from "./ram.ts";

const WAYS = 4;
export const NO_SLOT = -1;
const NO_PAGE = -1;

/**
 * A set-associative cache of page-table entries. A full set replaces its ways in turn, so a hit changes
 * nothing but a counter. A size that does not divide into sets makes one set. Pages are named by number.
 */
export class Tlb {
  /** Data accesses that found their page here. Instruction fetches count only when they miss. */
  hits = 0;
  misses = 0;
  flushes = 0;
  /** By slot: the page-table entry as it was when loaded. */
  readonly entries: Int32Array;
  private readonly pages: Int32Array;
  private readonly directories: Uint32Array;
  private readonly ways: number;
  private readonly sets: number;
  /** By set: one more than the way it last filled, or 0 if it has filled none since the last flush. */
  private readonly turns: Int32Array;
  /** The sets with a nonzero turn, so that a flush costs no more than the misses before it did. */
  private readonly usedSets: Int32Array;
  private usedCount = 0;

  /** `onDrop` is told of each entry that leaves, except in a flush. */
  constructor(
    size: number,
    private readonly onDrop: (directory: PhysicalAddress, page: number) => void,
  ) {
    if (!Number.isInteger(size) || size < 1) throw new RangeError(`a TLB cannot have ${size} entries`);
    this.ways = size % WAYS === 0 ? WAYS : size;
    this.sets = size / this.ways;
    this.entries = new Int32Array(size);
    this.pages = new Int32Array(size).fill(NO_PAGE);
    this.directories = new Uint32Array(size);
    this.turns = new Int32Array(this.sets);
    this.usedSets = new Int32Array(this.sets);
  }

  /** The slot that holds a page of an address space, or NO_SLOT. */
  find(directory: PhysicalAddress, page: number): number {
    const first = (page % this.sets) * this.ways;
    for (let slot = first; slot < first + this.ways; slot++)
      if (this.pages[slot] === page && this.directories[slot] === directory) return slot;
    return NO_SLOT;
  }

  /** Adds a page that `find` did not find. */
  insert(directory: PhysicalAddress, page: number, entry: number): void {
    const slot = this.chooseSlot(page % this.sets);
    this.drop(slot);
    this.pages[slot] = page;
    this.directories[slot] = directory;
    this.entries[slot] = entry;
  }

  invalidate(directory: PhysicalAddress, page: number): void {
    const slot = this.find(directory, page);
    if (slot !== NO_SLOT) this.drop(slot);
  }

  invalidateSpace(directory: PhysicalAddress): void {
    for (let slot = 0; slot < this.pages.length; slot++)
      if (this.directories[slot] === directory) this.drop(slot);
  }

  flush(): void {
    this.flushes++;
    while (this.usedCount > 0) {
      const set = this.usedSets[--this.usedCount];
      this.turns[set] = 0;
      for (let way = 0; way < this.ways; way++) this.pages[set * this.ways + way] = NO_PAGE;
    }
  }

  private chooseSlot(set: number): number {
    const first = set * this.ways;
    if (this.turns[set] === 0) {
      this.usedSets[this.usedCount++] = set;
      this.turns[set] = this.ways;
    }
    for (let slot = first; slot < first + this.ways; slot++) if (this.pages[slot] === NO_PAGE) return slot;
    const way = this.turns[set] % this.ways;
    this.turns[set] = way + 1;
    return first + way;
  }

  private drop(slot: number): void {
    if (this.pages[slot] !== NO_PAGE) this.onDrop(this.directories[slot], this.pages[slot]);
    this.pages[slot] = NO_PAGE;
  }
}
