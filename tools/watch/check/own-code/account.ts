import type { Bounds } from "../../../state/free-list.ts";
import type { Block } from "../block.ts";
import { subtract, union } from "./ranges.ts";

/**
 * What one heap call has taken from the free list and given to it. The list is read whenever the call gains or
 * loses the CPU, so this is known even when calls are interleaved.
 */
export class Account {
  taken: Bounds[] = [];
  returned: Bounds[] = [];
  /** The part of `returned` that no other process has had the chance to take. */
  justReturned: Bounds[] = [];
  /** Whether `taken` and `returned` are all, and only, this call's doing. */
  isExact = true;
  /** The program's blocks that the call has freed correctly. A collector may free several. */
  readonly freed: Block[] = [];
  /** Whether it has moved memory to or from the allocator's own lists. */
  usedReserve = false;
  /** The free blocks when the list was last read. */
  private before: readonly Bounds[] | undefined;

  constructor(
    /** The block in use that starts where a freemem was told to free. */
    readonly offered: Block | undefined,
    /** When the call began, by the ledger's clock. */
    readonly openedAt: number,
  ) {}

  /** The call has gained the CPU. `free` is missing if the list cannot be trusted. */
  open(free: readonly Bounds[] | undefined): void {
    this.before = free;
    this.justReturned = [];
  }

  /** Adds what has changed since the list was last read. */
  settle(free: readonly Bounds[] | undefined): void {
    const { before, taken, returned } = this;
    this.before = free;
    if (!before || !free) {
      this.isExact = false;
      return;
    }
    const [took, gave] = [subtract(before, free), subtract(free, before)];
    this.taken = union(subtract(taken, gave), subtract(took, returned));
    this.returned = union(subtract(returned, took), subtract(gave, taken));
    this.justReturned = union(subtract(this.justReturned, took), gave);
  }
}
