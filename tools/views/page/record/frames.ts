import type { Pid } from "../../../../kernel/include/types.ts";
import { FR_FREE, PTE_SAVED_DIRTY } from "../../../../kernel/paging/layouts.ts";
import { PTE_ACCESSED, PTE_DIRTY } from "../../../../machine/page-table.ts";
import { PAGE_SIZE } from "../../../../machine/ram.ts";
import type { Site } from "../../../findings/site.ts";
import type { FrameTable } from "../../../state/frames.ts";
import type { LiveTarget } from "../../../state/target.ts";
import type { Contents } from "../frame-words.ts";
import { type Frame, MOST } from "../model.ts";
import type { Stage } from "./stage.ts";

/** A frame's sketch is one number, which is quick to compare: its state, and these bits of its table entry. */
export const BITS = PTE_ACCESSED | PTE_DIRTY | PTE_SAVED_DIRTY;

/** The MMU sets bits and tells nobody, so the frames are read again and again, and drawn if their sketch differs. */
export abstract class FrameWatch {
  /** One past the highest frame that has been used. */
  used = 0;
  protected readonly count: number;
  /** Each frame's sketch as last drawn. */
  protected readonly drawn: Int32Array;
  /** Where a table entry lay that mapped each frame. */
  protected readonly entries: Int32Array;
  private readonly sites: (Site | undefined)[] = [];

  constructor(
    protected readonly target: LiveTarget,
    readonly table: FrameTable,
    private readonly stage: Stage,
  ) {
    this.count = Math.min(table.count, MOST.frames);
    this.drawn = new Int32Array(this.count);
    this.entries = new Int32Array(this.count);
  }

  abstract refresh(): void;

  /** The sketch that a frame has while the kernel tells of an event. */
  protected abstract sketchAt(frame: number, event: "mapped" | "spared" | "evicted"): number;

  /** Whose the frame is, and what its sketch's state means. */
  protected abstract describe(frame: number, sketch: number): Contents;

  /** The frame has a new page. `site` is where its process faulted. */
  mapped(frame: number, site: Site | undefined): void {
    if (frame >= this.count) return;
    this.sites[frame] = site;
    this.draw(frame, this.sketchAt(frame, "mapped"));
  }

  /** The kernel tells of this just before it clears the bit, and the page shows it done. */
  spared(frame: number, bit: "use" | "modify"): void {
    if (frame >= this.count) return;
    const before = this.sketchAt(frame, "spared");
    this.draw(frame, bit === "use" ? before & ~PTE_ACCESSED : (before & ~PTE_DIRTY) | PTE_SAVED_DIRTY);
  }

  evicted(frame: number): void {
    if (frame < this.count) this.draw(frame, this.sketchAt(frame, "evicted"));
  }

  /** Where a process has its entry for the frame's page, or 0. */
  protected entryIn(pid: Pid, frame: number): number {
    return Math.max(this.table.entryFor(pid, frame), 0);
  }

  protected draw(frame: number, sketch: number): void {
    const { table, stage } = this;
    const address = table.addressOf(frame);
    this.drawn[frame] = sketch;
    if (sketch === FR_FREE) {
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
      page: table.pageNumber(table.pageOf(frame)),
      use: (sketch & PTE_ACCESSED) !== 0,
      modify: (sketch & PTE_DIRTY) !== 0,
      savedDirty: (sketch & PTE_SAVED_DIRTY) !== 0,
      ...this.describe(frame, sketch),
    };
    stage.put(facts, facts.loading ? undefined : this.sites[frame]);
  }
}
