// Belady's OPT evicts the page whose next use is furthest off. Among pages that are never used again it
// takes a clean one before a dirty one, and then the lowest frame. That settles write-backs, and cannot
// change the faults. It takes an instruction's references one by one, so it is a floor for every policy.
import { type Future, MOST_REFERENCES, NEVER } from "./future.ts";
import { ABSENT } from "./page-ids.ts";
import type { Step } from "./plan.ts";
import type { Trace } from "./trace.ts";

/** Keys for a page with no next use. Even with a frame's number subtracted, both are later than any real use. */
const DEAD_DIRTY = 2 * MOST_REFERENCES;
const DEAD_CLEAN = 3 * MOST_REFERENCES;

/** One run of OPT. The frames are in a binary heap, with the next victim on top. */
export class Opt {
  faults = 0;
  writebacks = 0;
  readonly steps: Step[] = [];
  private filled = 0;
  private readonly frameOf: Int32Array;
  /** By frame. */
  private readonly pageIn: Int32Array;
  private readonly dirty: Uint8Array;
  private readonly placeOf: Int32Array;
  /** By place in the heap. */
  private readonly holders: Int32Array;
  private readonly keys: Int32Array;

  /** Steps are recorded if there is a way to name their pages. */
  constructor(
    private readonly future: Future,
    private readonly frameCount: number,
    private readonly names?: Pick<Trace, "nameOf">,
  ) {
    const needed = Math.min(frameCount, future.pages.size);
    this.frameOf = new Int32Array(future.pages.size).fill(ABSENT);
    this.pageIn = new Int32Array(needed);
    this.dirty = new Uint8Array(needed);
    this.placeOf = new Int32Array(needed);
    this.holders = new Int32Array(needed);
    this.keys = new Int32Array(needed);

    for (const [uses, nextUses] of future.read()) this.replay(uses, nextUses);
  }

  private replay(uses: Int32Array, nextUses: Int32Array): void {
    for (let at = 0; at < uses.length; at++)
      if (this.names) this.step(this.names, uses[at], nextUses[at]);
      else this.reference(uses[at], nextUses[at]);
  }

  private reference(use: number, nextUse: number): void {
    let frame = this.frameOf[use >> 1];
    if (frame === ABSENT) frame = this.load(use >> 1);
    this.dirty[frame] |= use & 1;
    this.setKey(frame, nextUse !== NEVER ? nextUse : (this.dirty[frame] ? DEAD_DIRTY : DEAD_CLEAN) - frame);
  }

  private load(page: number): number {
    this.faults++;
    let frame = this.filled;
    if (frame < this.frameCount) this.placeOf[frame] = this.filled++;
    else {
      frame = this.holders[0];
      this.writebacks += this.dirty[frame];
      this.dirty[frame] = 0;
      this.frameOf[this.pageIn[frame]] = ABSENT;
    }
    this.pageIn[frame] = page;
    this.frameOf[page] = frame;
    return frame;
  }

  /** Moves a frame up or down the heap, to where its new key belongs. */
  private setKey(frame: number, key: number): void {
    const { keys, filled } = this;
    let place = this.placeOf[frame];
    while (place > 0 && keys[(place - 1) >> 1] < key) place = this.pull((place - 1) >> 1, place);
    for (let child = 2 * place + 1; child < filled; child = 2 * place + 1) {
      if (child + 1 < filled && keys[child + 1] > keys[child]) child++;
      if (keys[child] < key) break;
      place = this.pull(child, place);
    }
    this.put(frame, key, place);
  }

  /** Moves a frame from one place in the heap to another, and returns the place that is left open. */
  private pull(from: number, to: number): number {
    this.put(this.holders[from], this.keys[from], to);
    return from;
  }

  private put(frame: number, key: number, place: number): void {
    this.holders[place] = frame;
    this.keys[place] = key;
    this.placeOf[frame] = place;
  }

  /** A frame's annotation is the number of its page's next reference, counting from 1. */
  private step(names: Pick<Trace, "nameOf">, use: number, nextUse: number): void {
    const { pages } = this.future;
    const nameOf = (page: number): string => names.nameOf(pages.low[page], pages.high[page]);
    const fault = this.frameOf[use >> 1] === ABSENT;
    const victim = fault && this.filled === this.frameCount ? nameOf(this.pageIn[this.holders[0]]) : null;
    const written = this.writebacks;
    this.reference(use, nextUse);
    this.steps.push({
      page: nameOf(use >> 1),
      write: (use & 1) === 1,
      fault,
      victim,
      writebacks: this.writebacks - written,
      hand: null,
      frames: Array.from({ length: this.frameCount }, (_, frame) => {
        if (frame >= this.filled) return null;
        const key = this.keys[this.placeOf[frame]];
        const bits = key < MOST_REFERENCES ? `@${key + 1}` : "never";
        return { page: nameOf(this.pageIn[frame]), dirty: this.dirty[frame] === 1, bits };
      }),
    });
  }
}
