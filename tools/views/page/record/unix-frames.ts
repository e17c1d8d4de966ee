import { unlessDamaged } from "../../../../kernel/core/halt.ts";
import type { Pid } from "../../../../kernel/include/types.ts";
import { addressOf, frameState, ownerOf } from "../../../../kernel/paging/frames.ts";
import { FR_FREE, FR_LOADING, FR_MAPPED, frament } from "../../../../kernel/paging/layouts.ts";
import { FR_KERNEL, FR_LEAVING, FR_SLAB, FR_WIRED, pagedesc } from "../../../../kernel/unix/layouts.ts";
import { entryBase, PTE_ACCESSED, PTE_DIRTY } from "../../../../machine/page-table.ts";
import { filePageIn } from "../../../live/frame-contents.ts";
import { userProcesses } from "../../../live/processes.ts";
import { FOR_ALLOC_PAGES, FOR_SLAB, holdingFilePage } from "../frame-words.ts";
import type { Frame } from "../model.ts";
import { BITS, FrameWatch } from "./frames.ts";

const MMU_BITS = PTE_ACCESSED | PTE_DIRTY;
/** A look here has the pid that the frame is drawn with, too. */
const PID_SHIFT = 16;
const STATE = 7;

/** Under --unix any frame may be in use, for a slab or a block too, and a page may have any number of entries. */
export class UnixFrameWatch extends FrameWatch {
  /** The process that has each of `entries`. */
  private readonly mappers = new Int32Array(this.count);

  refresh(): void {
    const { bytes } = this.kernel.ram;
    const { base, stride } = this.kernel.map.frametab;
    for (let frame = 0; frame < this.count; frame++) {
      const look = bytes[base + frame * stride + frament.frstate] === FR_FREE ? FR_FREE : this.lookAt(frame);
      if (look !== this.drawn[frame]) this.draw(frame, look);
    }
  }

  /** It is read afresh at every event. Even when it is evicted, a dirty page keeps its frame until it is written. */
  protected lookAt(frame: number, event?: string): number {
    const state = frameState(this.kernel, frame) & STATE;
    if (event === "mapped") this.findMapper(frame);
    if (state !== FR_MAPPED && state !== FR_WIRED) return state;
    const bits = this.bitsOf(frame);
    return state | bits | (this.mappers[frame] << PID_SHIFT);
  }

  protected describe(frame: number, look: number): Pick<Frame, "pid" | "loading" | "holds" | "status"> {
    const state = look & STATE;
    if (state === FR_SLAB) return { pid: null, ...FOR_SLAB };
    if (state === FR_KERNEL) return { pid: null, ...FOR_ALLOC_PAGES };
    const file = filePageIn(this.kernel, frame);
    return {
      pid: state === FR_MAPPED || state === FR_WIRED ? this.mappers[frame] : ownerOf(this.kernel, frame),
      loading: state === FR_LOADING,
      holds: file && holdingFilePage(file.name, file.offset),
      status: state === FR_LEAVING ? "leaving" : undefined,
    };
  }

  /** Reverse mapping is slow, and most pages have just the one entry that they had before. */
  private bitsOf(frame: number): number {
    const { kernel, entries } = this;
    const { ram } = kernel;
    const descriptor = kernel.map.frametab.at(frame);
    const kept = ram.u16(descriptor + pagedesc.pgbits) & BITS;
    const mappings = ram.u32(descriptor + pagedesc.pgmapcount);
    if (mappings === 0) return kept;
    const entry = ram.i32(entries[frame]);
    if (mappings === 1 && entryBase(entry) === addressOf(kernel, frame)) return kept | (entry & MMU_BITS);

    this.findMapper(frame);
    return (unlessDamaged(() => kernel.pager.entryOf(kernel, frame)) ?? kept) & BITS;
  }

  /** The last process to fault on a frame may have made its own copy since, or ended. Then another is taken. */
  private findMapper(frame: number): void {
    const { kernel } = this;
    const maps = (pid: Pid): boolean =>
      entryBase(kernel.ram.i32(this.entryIn(pid, frame))) === addressOf(kernel, frame);
    const last = ownerOf(kernel, frame);
    this.mappers[frame] = maps(last) ? last : (userProcesses(kernel.ram).find(maps) ?? last);
    this.entries[frame] = this.entryIn(this.mappers[frame], frame);
  }
}
