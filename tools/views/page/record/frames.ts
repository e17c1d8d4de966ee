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

/** A frame's snapshot packs its state and these bits of its table entry into one number, which is quick to compare. */
export const BITS = PTE_ACCESSED | PTE_DIRTY | PTE_SAVED_DIRTY;

/** The MMU raises no event when it sets a bit, so every event reads the frames, and draws those that have changed. */
export abstract class FrameWatch {
  /** One past the highest frame that has been used. */
  used = 0;
  protected readonly count: number;
  /** Each frame's snapshot as last drawn. */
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

  /** The snapshot that a frame has while the kernel tells of an event. */
  protected abstract snapshotAt(frame: number, event: "mapped" | "spared" | "evicted"): number;

  /** Whose the frame is, and what its snapshot's state means. */
  protected abstract describe(frame: number, snapshot: number): Contents;

  /** The frame has a new page. `site` is where its process faulted. */
  mapped(frame: number, site: Site | undefined): void {
    if (frame >= this.count) return;
    this.sites[frame] = site;
    this.draw(frame, this.snapshotAt(frame, "mapped"));
  }

  /** The kernel raises this event just before it clears the bit, but the page shows the bit as cleared. */
  spared(frame: number, bit: "use" | "modify"): void {
    if (frame >= this.count) return;
    const before = this.snapshotAt(frame, "spared");
    this.draw(frame, bit === "use" ? before & ~PTE_ACCESSED : (before & ~PTE_DIRTY) | PTE_SAVED_DIRTY);
  }

  evicted(frame: number): void {
    if (frame < this.count) this.draw(frame, this.snapshotAt(frame, "evicted"));
  }

  /** Where a process has its entry for the frame's page, or 0. */
  protected entryIn(pid: Pid, frame: number): number {
    return Math.max(this.table.entryFor(pid, frame), 0);
  }

  protected draw(frame: number, snapshot: number): void {
    const { table, stage } = this;
    const address = table.addressOf(frame);
    this.drawn[frame] = snapshot;
    if (snapshot === FR_FREE) {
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
      use: (snapshot & PTE_ACCESSED) !== 0,
      modify: (snapshot & PTE_DIRTY) !== 0,
      savedDirty: (snapshot & PTE_SAVED_DIRTY) !== 0,
      ...this.describe(frame, snapshot),
    };
    stage.put(facts, facts.loading ? undefined : this.sites[frame]);
  }
}
