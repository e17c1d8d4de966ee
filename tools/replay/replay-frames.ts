import { endlessSweep, mostQuestions, noSuchFrame } from "../../kernel/paging/policies/checked.ts";
import { type Frames, type PolicySettings, stateWords } from "../../kernel/paging/policies/policy.ts";
import { DIRTY, MAPPED, MODIFIED, PINNED, SAVED_DIRTY, USED } from "./frame-bits.ts";
import { PageIds } from "./page-ids.ts";

/** The frames of a replay, as a policy sees them. Each has a page number and bits, but no contents. */
export class ReplayFrames implements Frames {
  hand = 0;
  writebacks = 0;
  /** How many questions the policy has asked about frames since it was last called. */
  questions = 0;
  readonly state: Int32Array;
  readonly bits: Uint8Array;
  /** A page's id is its frame: both fill from 0 up, and a victim's goes to the page that replaces it. */
  readonly pages = new PageIds();
  private readonly mostQuestions: number;

  constructor(
    readonly count: number,
    readonly settings: PolicySettings,
  ) {
    this.state = new Int32Array(stateWords(count));
    this.bits = new Uint8Array(count);
    this.mostQuestions = mostQuestions(this);
  }

  /** Puts a page in the lowest empty frame, and returns that frame. */
  fill(low: number, high: number): number {
    const frame = this.pages.add(low, high);
    this.bits[frame] = MAPPED;
    return frame;
  }

  /** Takes the page out of a frame, writing it if it is dirty. */
  empty(frame: number): void {
    this.pages.remove(frame);
    this.writeBack(frame);
    this.bits[frame] = 0;
  }

  isMapped(frame: number): boolean {
    return (this.bitsOf(frame) & MAPPED) !== 0;
  }

  isEvictable(frame: number): boolean {
    return (this.bitsOf(frame) & (MAPPED | PINNED)) === MAPPED;
  }

  pageNumber(frame: number): number {
    if (!this.isMapped(frame)) return 0;
    return (this.pages.high[frame] >>> 0) * 2 ** 32 + (this.pages.low[frame] >>> 0);
  }

  isUsed(frame: number): boolean {
    return (this.bitsOf(frame) & USED) !== 0;
  }

  isModified(frame: number): boolean {
    return (this.bitsOf(frame) & MODIFIED) !== 0;
  }

  isDirty(frame: number): boolean {
    return (this.bitsOf(frame) & DIRTY) !== 0;
  }

  clearUsed(frame: number): void {
    this.bits[frame] = this.bitsOf(frame) & ~USED;
  }

  clearModified(frame: number): void {
    if (this.isModified(frame)) this.bits[frame] = (this.bits[frame] & ~MODIFIED) | SAVED_DIRTY;
  }

  writeBack(frame: number): void {
    if (this.isDirty(frame)) this.writebacks++;
    this.bits[frame] &= ~DIRTY;
  }

  /** A policy may be the user's. This stops one that asks about a frame that does not exist, or that never ends. */
  private bitsOf(frame: number): number {
    const bits: number | undefined = this.bits[frame];
    if (bits === undefined) throw noSuchFrame(this, frame);
    if (++this.questions > this.mostQuestions) throw endlessSweep();
    return bits;
  }
}
