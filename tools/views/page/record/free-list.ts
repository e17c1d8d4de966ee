import { hex } from "../../../../kernel/include/hex.ts";
import { FreeListWalk, freeTotal } from "../../../state/free-list.ts";
import type { Target } from "../../../state/target.ts";
import { type Extent, MOST } from "../model.ts";
import { fieldLabels, type Stage } from "./stage.ts";

/** A block's address, length and link. */
const ROW = 3;

/** Keeps the stage's free blocks equal to the list in RAM, whatever the program has done to that. */
export class FreeListWatch {
  /** Why the list was not followed to its end, if it was not. */
  cut: string | undefined = undefined;
  /** The free bytes. */
  total = 0;
  /** A row for each block. The two arrays swap at each reading. */
  private list = new Uint32Array(ROW * MOST.free);
  private spare = new Uint32Array(ROW * MOST.free);
  private size = 0;
  private readonly labels: readonly string[];

  constructor(
    private readonly target: Target,
    private readonly stage: Stage,
  ) {
    this.labels = fieldLabels(target.layout, "memblk");
  }

  /** Walks the list beside the last reading of it, and replaces only the blocks that differ. */
  refresh(): void {
    const { list: old, spare: list, size: oldSize, stage } = this;
    const walk = new FreeListWalk(this.target);
    let size = 0;
    let seen = 0;
    let sum = 0;
    let hasMore = walk.advance();
    while (hasMore && !walk.isOutOfOrder && !walk.isBeyondRam && size < list.length) {
      const { address, length, link } = walk;
      for (; seen < oldSize && old[seen] < address; seen += ROW) stage.drop("free", old[seen]);
      const known = seen < oldSize && old[seen] === address;
      if (!known || old[seen + 1] !== length || old[seen + 2] !== link)
        stage.put({ kind: "free", address, length }, undefined, this.labels);
      if (known) seen += ROW;
      sum += length;
      list[size++] = address;
      list[size++] = length;
      list[size++] = link;
      hasMore = walk.advance();
    }
    for (; seen < oldSize; seen += ROW) stage.drop("free", old[seen]);

    this.list = list;
    this.spare = old;
    this.size = size;
    this.total = walk.hasTotal ? freeTotal(this.target) : sum;
    if (!hasMore) this.cut = undefined;
    else if (size === list.length) this.cut = `only its first ${MOST.free} blocks are drawn`;
    else
      this.cut = `a link to ${hex(walk.address)} is out of order or outside RAM, so it is drawn no further`;
  }

  /** The free block that held an address at the last reading. */
  blockAt(address: number): Extent | undefined {
    const { list, size } = this;
    let at = 0;
    while (at + ROW < size && list[at + ROW] <= address) at += ROW;
    const found = at < size && list[at] <= address && address < list[at] + list[at + 1];
    return found ? { address: list[at], length: list[at + 1] } : undefined;
  }
}
