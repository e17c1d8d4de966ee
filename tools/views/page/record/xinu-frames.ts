import { FR_FREE, FR_LOADING, FR_MAPPED } from "../../../../kernel/paging/layouts.ts";
import type { Contents } from "../frame-words.ts";
import { BITS, FrameWatch } from "./frames.ts";

const STATE = FR_MAPPED | FR_LOADING;

/** Xinu gives a frame to one page, and always takes the lowest free one. */
export class XinuFrameWatch extends FrameWatch {
  refresh(): void {
    const { drawn, entries, table } = this;
    while (this.used < this.count && table.stateOf(this.used) !== FR_FREE) this.used++;
    const { view } = this.target.ram;
    for (let frame = 0; frame < this.used; frame++) {
      const state = table.stateOf(frame) & STATE;
      const bits = state === FR_MAPPED ? view.getInt32(entries[frame], true) & BITS : 0;
      if ((state | bits) !== drawn[frame]) this.draw(frame, state | bits);
    }
  }

  protected snapshotAt(frame: number, event: "mapped" | "spared" | "evicted"): number {
    if (event === "evicted") return FR_FREE;
    if (event === "spared") return this.drawn[frame];
    this.entries[frame] = this.entryIn(this.table.ownerOf(frame), frame);
    return FR_MAPPED;
  }

  protected describe(frame: number, snapshot: number): Contents {
    return { pid: this.table.ownerOf(frame), loading: (snapshot & STATE) !== FR_MAPPED };
  }
}
