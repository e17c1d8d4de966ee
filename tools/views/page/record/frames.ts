import type { Kernel } from "../../../../kernel/core/kernel.ts";
import { proctab } from "../../../../kernel/include/globals.ts";
import { WORD } from "../../../../kernel/include/layouts.ts";
import type { Pid } from "../../../../kernel/include/types.ts";
import { addressOf, pageOf } from "../../../../kernel/paging/frames.ts";
import { FR_FREE, PTE_SAVED_DIRTY } from "../../../../kernel/paging/layouts.ts";
import { directoryOf, findEntry } from "../../../../kernel/paging/page-tables.ts";
import { PTE_ACCESSED, PTE_DIRTY } from "../../../../machine/page-table.ts";
import { PAGE_SHIFT, PAGE_SIZE } from "../../../../machine/ram.ts";
import type { Site } from "../../../state/locator.ts";
import { type Frame, MOST } from "../model.ts";
import type { Stage } from "./stage.ts";

/** A frame's look is one number, which is quick to compare: its state, and these bits of its table entry. */
export const BITS = PTE_ACCESSED | PTE_DIRTY | PTE_SAVED_DIRTY;

/** The MMU sets bits and tells nobody, so the frames are read again and again, and drawn if their look differs. */
export abstract class FrameWatch {
  /** One past the highest frame that has been used. */
  used = 0;
  protected readonly count: number;
  /** Each frame's look as last drawn. */
  protected readonly drawn: Int32Array;
  /** Where a table entry lay that mapped each frame. */
  protected readonly entries: Int32Array;
  private readonly sites: (Site | undefined)[] = [];

  constructor(
    protected readonly kernel: Kernel,
    private readonly stage: Stage,
  ) {
    this.count = Math.min(kernel.map.frametab.length, MOST.frames);
    this.drawn = new Int32Array(this.count);
    this.entries = new Int32Array(this.count);
  }

  abstract refresh(): void;

  /** The look that a frame has while the kernel tells of an event. */
  protected abstract lookAt(frame: number, event: "mapped" | "spared" | "evicted"): number;

  /** Whose the frame is, and what its look's state means. */
  protected abstract describe(
    frame: number,
    look: number,
  ): Pick<Frame, "pid" | "loading" | "holds" | "status">;

  /** The frame has a new page. `site` is where its process faulted. */
  mapped(frame: number, site: Site | undefined): void {
    if (frame >= this.count) return;
    this.sites[frame] = site;
    this.draw(frame, this.lookAt(frame, "mapped"));
  }

  /** The kernel tells of this just before it clears the bit, and the page shows it done. */
  spared(frame: number, bit: "use" | "modify"): void {
    if (frame >= this.count) return;
    const before = this.lookAt(frame, "spared");
    this.draw(frame, bit === "use" ? before & ~PTE_ACCESSED : (before & ~PTE_DIRTY) | PTE_SAVED_DIRTY);
  }

  evicted(frame: number): void {
    if (frame < this.count) this.draw(frame, this.lookAt(frame, "evicted"));
  }

  /** Where a process has its entry for the frame's page, or 0. */
  protected entryIn(pid: Pid, frame: number): number {
    const { kernel } = this;
    const entry = proctab.has(pid) ? findEntry(kernel, directoryOf(kernel, pid), pageOf(kernel, frame)) : 0;
    return kernel.ram.contains(entry, WORD) ? entry : 0;
  }

  protected draw(frame: number, look: number): void {
    const { kernel, stage } = this;
    const address = addressOf(kernel, frame);
    this.drawn[frame] = look;
    if (look === FR_FREE) {
      this.sites[frame] = undefined;
      stage.drop("frame", address);
      return;
    }
    this.used = Math.max(this.used, frame + 1);
    const facts: Frame = {
      kind: "frame",
      address,
      length: PAGE_SIZE,
      frame,
      page: (pageOf(kernel, frame) - kernel.map.privateHeap) >>> PAGE_SHIFT,
      use: (look & PTE_ACCESSED) !== 0,
      modify: (look & PTE_DIRTY) !== 0,
      savedDirty: (look & PTE_SAVED_DIRTY) !== 0,
      ...this.describe(frame, look),
    };
    stage.put(facts, facts.loading ? undefined : this.sites[frame]);
  }
}
