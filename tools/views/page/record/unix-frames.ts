import type { Pid } from "../../../../kernel/include/types.ts";
import { FR_FREE, FR_LOADING, FR_MAPPED } from "../../../../kernel/paging/layouts.ts";
import { FR_KERNEL, FR_LEAVING, FR_SLAB, FR_WIRED } from "../../../../kernel/unix/layouts.ts";
import { entryBase, PTE_ACCESSED, PTE_DIRTY } from "../../../../machine/page-table.ts";
import { userProcesses } from "../../../state/processes.ts";
import { type Contents, FOR_ALLOC_PAGES, FOR_SLAB } from "../frame-words.ts";
import { BITS, FrameWatch } from "./frames.ts";

const MMU_BITS = PTE_ACCESSED | PTE_DIRTY;
/** A snapshot here has the pid that the frame is drawn with, too. */
const PID_SHIFT = 16;
const STATE = 7;

/** Under --unix any frame may be in use, for a slab or a block too, and a page may have any number of entries. */
export class UnixFrameWatch extends FrameWatch {
  /** By frame, the process whose page table has the entry in `entries`. */
  private readonly mappers = new Int32Array(this.count);

  refresh(): void {
    for (let frame = 0; frame < this.count; frame++) {
      const snapshot = this.table.stateOf(frame) === FR_FREE ? FR_FREE : this.snapshotAt(frame);
      if (snapshot !== this.drawn[frame]) this.draw(frame, snapshot);
    }
  }

  /** The event does not tell the state, since a dirty page that is evicted keeps its frame until it is written. */
  protected snapshotAt(frame: number, event?: string): number {
    const state = this.table.stateOf(frame) & STATE;
    if (event === "mapped") this.findMapper(frame);
    if (state !== FR_MAPPED && state !== FR_WIRED) return state;
    const bits = this.bitsOf(frame);
    return state | bits | (this.mappers[frame] << PID_SHIFT);
  }

  protected describe(frame: number, snapshot: number): Contents {
    const state = snapshot & STATE;
    if (state === FR_SLAB) return FOR_SLAB;
    if (state === FR_KERNEL) return FOR_ALLOC_PAGES;
    const file = this.table.filePageIn(frame);
    return {
      pid: state === FR_MAPPED || state === FR_WIRED ? this.mappers[frame] : this.table.ownerOf(frame),
      loading: state === FR_LOADING,
      holds: file && [`page ${file.offset}`, file.name],
      status: state === FR_LEAVING ? "leaving" : undefined,
    };
  }

  /** Reverse mapping is slow, and most pages have just the one entry that they had before. */
  private bitsOf(frame: number): number {
    const descriptor = this.table.row(frame);
    const kept = descriptor.unsigned("pgbits") & BITS;
    const mappings = descriptor.unsigned("pgmapcount");
    if (mappings === 0) return kept;
    const entry = this.target.ram.i32(this.entries[frame]);
    if (mappings === 1 && entryBase(entry) === this.table.addressOf(frame)) return kept | (entry & MMU_BITS);

    this.findMapper(frame);
    return (this.target.bitsOf(frame) ?? kept) & BITS;
  }

  /** The last process to fault on a frame may have made its own copy since, or ended. Then another that maps it is shown. */
  private findMapper(frame: number): void {
    const { target } = this;
    const maps = (pid: Pid): boolean =>
      entryBase(target.ram.i32(this.entryIn(pid, frame))) === this.table.addressOf(frame);
    const last = this.table.ownerOf(frame);
    this.mappers[frame] = maps(last) ? last : (userProcesses(target).find(maps) ?? last);
    this.entries[frame] = this.entryIn(this.mappers[frame], frame);
  }
}
