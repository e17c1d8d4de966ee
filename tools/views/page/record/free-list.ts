import { NULL } from "../../../../kernel/include/constants.ts";
import { memlist } from "../../../../kernel/include/globals.ts";
import { hex } from "../../../../kernel/include/hex.ts";
import { memblk } from "../../../../kernel/include/layouts.ts";
import type { Ram } from "../../../../machine/ram.ts";
import { type Extent, MOST } from "../model.ts";
import { fieldLabels, type Stage } from "./stage.ts";

const LABELS = fieldLabels("memblk", memblk);
/** A block's address, length and link. */
const ROW = 3;

/** Keeps the stage's free blocks equal to the list in RAM, whatever the program has done to that. */
export class FreeListWatch {
  /** Why the list was not followed to its end, if it was not. */
  cut: string | undefined = undefined;
  /** A row for each block. The two arrays swap at each reading. */
  private list = new Uint32Array(ROW * MOST.free);
  private spare = new Uint32Array(ROW * MOST.free);
  private size = 0;

  constructor(
    private readonly ram: Ram,
    private readonly stage: Stage,
  ) {}

  /** Walks the list beside the last reading of it, and replaces only the blocks that differ. */
  refresh(): void {
    const { list: old, spare: list, size: oldSize, stage } = this;
    const { view } = this.ram;
    const highest = this.ram.size - memblk.size;
    let size = 0;
    let seen = 0;
    let block = view.getUint32(memlist + memblk.mnext, true);
    for (let last = NULL; block > last && block <= highest && size < list.length; size += ROW) {
      const next = view.getUint32(block + memblk.mnext, true);
      const length = view.getUint32(block + memblk.mlength, true);
      for (; seen < oldSize && old[seen] < block; seen += ROW) stage.drop("free", old[seen]);
      const known = seen < oldSize && old[seen] === block;
      if (!known || old[seen + 1] !== length || old[seen + 2] !== next)
        stage.put({ kind: "free", address: block, length }, undefined, LABELS);
      if (known) seen += ROW;
      list[size] = block;
      list[size + 1] = length;
      list[size + 2] = next;
      last = block;
      block = next;
    }
    for (; seen < oldSize; seen += ROW) stage.drop("free", old[seen]);

    this.list = list;
    this.spare = old;
    this.size = size;
    if (block === NULL) this.cut = undefined;
    else if (size === list.length) this.cut = `only its first ${MOST.free} blocks are drawn`;
    else this.cut = `a link to ${hex(block)} is out of order or outside RAM, so it is drawn no further`;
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
