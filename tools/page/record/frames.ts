import { proctab } from "../../../kernel/globals.ts";
import type { Kernel } from "../../../kernel/kernel.ts";
import { WORD } from "../../../kernel/layouts.ts";
import { addressOf, frameState, ownerOf, pageOf } from "../../../kernel/paging/frames.ts";
import { FR_FREE, FR_MAPPED, frament, PTE_SAVED_DIRTY } from "../../../kernel/paging/layouts.ts";
import { directoryOf, findEntry } from "../../../kernel/paging/page-tables.ts";
import { PTE_ACCESSED, PTE_DIRTY } from "../../../machine/page-table.ts";
import { PAGE_SHIFT, PAGE_SIZE } from "../../../machine/ram.ts";
import type { Site } from "../../report/locator.ts";
import { MOST } from "../model.ts";
import type { Stage } from "./stage.ts";

const BITS = PTE_ACCESSED | PTE_DIRTY | PTE_SAVED_DIRTY;
const STATE = FR_MAPPED | 1;

/** The MMU sets bits and tells nobody, so the frames in use are read again and again. */
export class FrameWatch {
  /** One past the highest frame that has been used. The kernel always takes the lowest free one. */
  used = 0;
  private readonly count: number;
  /** Each frame's state and bits as last drawn, in one number. */
  private readonly drawn: Int32Array;
  /** Where the table entry of each mapped frame lies. */
  private readonly entries: Int32Array;
  private readonly sites: (Site | undefined)[] = [];

  constructor(
    private readonly kernel: Kernel,
    private readonly stage: Stage,
  ) {
    this.count = Math.min(kernel.map.frametab.length, MOST.frames);
    this.drawn = new Int32Array(this.count);
    this.entries = new Int32Array(this.count);
  }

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

  /** `site` is where its process faulted. */
  mapped(frame: number, site: Site | undefined): void {
    if (frame >= this.count) return;
    const { kernel } = this;
    const pid = ownerOf(kernel, frame);
    const entry = proctab.has(pid) ? findEntry(kernel, directoryOf(kernel, pid), pageOf(kernel, frame)) : 0;
    this.entries[frame] = kernel.ram.contains(entry, WORD) ? entry : 0;
    this.sites[frame] = site;
    this.used = Math.max(this.used, frame + 1);
    this.draw(frame, FR_MAPPED);
  }

  /** The kernel tells of this just before it clears the bit, and the page shows it done. */
  spared(frame: number, bit: "use" | "modify"): void {
    if (frame >= this.count) return;
    const before = this.drawn[frame];
    this.draw(frame, bit === "use" ? before & ~PTE_ACCESSED : (before & ~PTE_DIRTY) | PTE_SAVED_DIRTY);
  }

  evicted(frame: number): void {
    if (frame < this.count) this.draw(frame, FR_FREE);
  }

  private draw(frame: number, drawn: number): void {
    const { kernel, stage } = this;
    const address = addressOf(kernel, frame);
    const loading = (drawn & STATE) !== FR_MAPPED;
    this.drawn[frame] = drawn;
    if (drawn === FR_FREE) {
      stage.drop("frame", address);
      return;
    }
    stage.put(
      {
        kind: "frame",
        address,
        length: PAGE_SIZE,
        frame,
        pid: ownerOf(kernel, frame),
        page: (pageOf(kernel, frame) - kernel.map.privateHeap) >>> PAGE_SHIFT,
        loading,
        use: (drawn & PTE_ACCESSED) !== 0,
        modify: (drawn & PTE_DIRTY) !== 0,
        savedDirty: (drawn & PTE_SAVED_DIRTY) !== 0,
      },
      loading ? undefined : this.sites[frame],
    );
  }
}
