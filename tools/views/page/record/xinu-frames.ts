import { frameState, ownerOf } from "../../../../kernel/paging/frames.ts";
import { FR_FREE, FR_LOADING, FR_MAPPED, frament } from "../../../../kernel/paging/layouts.ts";
import type { Frame } from "../model.ts";
import { BITS, FrameWatch } from "./frames.ts";

const STATE = FR_MAPPED | FR_LOADING;

/** Xinu gives a frame to one page, and always takes the lowest free one. */
export class XinuFrameWatch extends FrameWatch {
  refresh(): void {
    const { drawn, entries, kernel } = this;
    while (this.used < this.count && frameState(kernel, this.used) !== FR_FREE) this.used++;
    const { bytes, view } = kernel.ram;
    const { base, stride } = kernel.map.frametab;
    for (let frame = 0; frame < this.used; frame++) {
      const state = bytes[base + frame * stride + frament.frstate] & STATE;
      const bits = state === FR_MAPPED ? view.getInt32(entries[frame], true) & BITS : 0;
      if ((state | bits) !== drawn[frame]) this.draw(frame, state | bits);
    }
  }

  protected lookAt(frame: number, event: "mapped" | "spared" | "evicted"): number {
    if (event === "evicted") return FR_FREE;
    if (event === "spared") return this.drawn[frame];
    this.entries[frame] = this.entryIn(ownerOf(this.kernel, frame), frame);
    return FR_MAPPED;
  }

  protected describe(frame: number, look: number): Pick<Frame, "pid" | "loading"> {
    return { pid: ownerOf(this.kernel, frame), loading: (look & STATE) !== FR_MAPPED };
  }
}
