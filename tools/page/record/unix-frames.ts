import { proctab } from "../../../kernel/globals.ts";
import type { Kernel } from "../../../kernel/kernel.ts";
import { WORD } from "../../../kernel/layouts.ts";
import { addressOf, frameState, ownerOf, pageOf } from "../../../kernel/paging/frames.ts";
import { FR_FREE, FR_LOADING, FR_MAPPED, frament, PTE_SAVED_DIRTY } from "../../../kernel/paging/layouts.ts";
import { directoryOf, findEntry } from "../../../kernel/paging/page-tables.ts";
import { FR_KERNEL, FR_LEAVING, FR_SLAB, FR_WIRED, pagedesc } from "../../../kernel/unix/layouts.ts";
import { entryBase, PTE_ACCESSED, PTE_DIRTY } from "../../../machine/page-table.ts";
import { PAGE_SHIFT, PAGE_SIZE } from "../../../machine/ram.ts";
import { filePageIn } from "../../report/frame-contents.ts";
import type { Site } from "../../report/locator.ts";
import { unobserved } from "../../report/peek.ts";
import { type Frame, MOST } from "../model.ts";
import type { Stage } from "./stage.ts";

const MMU_BITS = PTE_ACCESSED | PTE_DIRTY;
const BITS = MMU_BITS | PTE_SAVED_DIRTY;
const PID_SHIFT = 16;
const STATE = 7;

/** Under --unix any frame may be in use, for a slab or a block too, and a page may have any number of entries. */
export class UnixFrameWatch {
  /** One past the highest frame that has been used. */
  used = 0;
  private readonly count: number;
  /** Each frame's state, bits and last faulter as last drawn, in one number. */
  private readonly drawn: Int32Array;
  /** Where a table entry lay that mapped each frame. */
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
    const { bytes } = this.kernel.ram;
    const { base, stride } = this.kernel.map.frametab;
    for (let frame = 0; frame < this.count; frame++) {
      const now = bytes[base + frame * stride + frament.frstate] === FR_FREE ? FR_FREE : this.read(frame);
      if (now !== this.drawn[frame]) this.draw(frame, now);
    }
  }

  /** The frame has a new page. `site` is where its process faulted. */
  mapped(frame: number, site: Site | undefined): void {
    if (frame >= this.count) return;
    this.sites[frame] = site;
    this.draw(frame, this.read(frame));
  }

  /** The kernel tells of this just before it clears the bit, and the page shows it done. */
  spared(frame: number, bit: "use" | "modify"): void {
    if (frame >= this.count) return;
    const before = this.read(frame);
    this.draw(frame, bit === "use" ? before & ~PTE_ACCESSED : (before & ~PTE_DIRTY) | PTE_SAVED_DIRTY);
  }

  /** A dirty page keeps its frame until it has been written. */
  evicted(frame: number): void {
    if (frame < this.count) this.draw(frame, this.read(frame));
  }

  private read(frame: number): number {
    const state = frameState(this.kernel, frame) & STATE;
    if (state !== FR_MAPPED && state !== FR_WIRED) return state;
    return state | this.bitsOf(frame) | (ownerOf(this.kernel, frame) << PID_SHIFT);
  }

  /** Reverse mapping is slow, and most pages have just the one entry that they had before. */
  private bitsOf(frame: number): number {
    const { kernel, entries } = this;
    const { ram } = kernel;
    const descriptor = kernel.map.frametab.at(frame);
    const [kept, mappings] = [
      ram.u16(descriptor + pagedesc.pgbits) & BITS,
      ram.u32(descriptor + pagedesc.pgmapcount),
    ];
    if (mappings === 0) return kept;
    const entry = ram.i32(entries[frame]);
    if (mappings === 1 && entryBase(entry) === addressOf(kernel, frame)) return kept | (entry & MMU_BITS);

    const pid = ownerOf(kernel, frame);
    const slot = proctab.has(pid) ? findEntry(kernel, directoryOf(kernel, pid), pageOf(kernel, frame)) : 0;
    entries[frame] = ram.contains(slot, WORD) ? slot : 0;
    return (unobserved(kernel, (quiet) => quiet.profile.extension?.entryOf(quiet, frame)) ?? kept) & BITS;
  }

  private draw(frame: number, drawn: number): void {
    const { kernel, stage } = this;
    const [address, state] = [addressOf(kernel, frame), drawn & STATE];
    this.drawn[frame] = drawn;
    if (state === FR_FREE) {
      this.sites[frame] = undefined;
      stage.drop("frame", address);
      return;
    }
    this.used = Math.max(this.used, frame + 1);
    stage.put(
      {
        kind: "frame",
        address,
        length: PAGE_SIZE,
        frame,
        pid: ownerOf(kernel, frame),
        page: (pageOf(kernel, frame) - kernel.map.privateHeap) >>> PAGE_SHIFT,
        loading: state === FR_LOADING,
        use: (drawn & PTE_ACCESSED) !== 0,
        modify: (drawn & PTE_DIRTY) !== 0,
        savedDirty: (drawn & PTE_SAVED_DIRTY) !== 0,
        ...this.otherwise(frame, state),
      },
      this.sites[frame],
    );
  }

  private otherwise(frame: number, state: number): Pick<Frame, "holds" | "status"> {
    if (state === FR_SLAB) return { holds: ["a slab", ""], status: "kernel" };
    if (state === FR_KERNEL) return { holds: ["alloc_pages", ""], status: "kernel" };
    const file = filePageIn(this.kernel, frame);
    return {
      holds: file && [`page ${file.offset}`, file.name],
      status: state === FR_LEAVING ? "leaving" : undefined,
    };
  }
}
