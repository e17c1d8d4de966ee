import { PTE_ACCESSED, PTE_DIRTY } from "../../machine/page-table.ts";
import { PAGE_SHIFT } from "../../machine/ram.ts";
import type { Kernel } from "../core/kernel.ts";
import { clockhand } from "../include/globals.ts";
import { frameState, pageOf } from "./frames.ts";
import { FR_MAPPED, PTE_SAVED_DIRTY } from "./layouts.ts";
import { isDirty } from "./pageout.ts";
import { isEvictable } from "./pins.ts";
import { endlessSweep, mostQuestions, noSuchFrame } from "./policies/checked.ts";
import type { Frames, PolicySettings } from "./policies/policy.ts";

/** The kernel's frames as a policy sees them. The bits are the ones that the MMU sets in the page tables. */
export class LiveFrames implements Frames {
  readonly count: number;
  readonly state: Int32Array;
  readonly settings: PolicySettings;
  /** How many questions the policy has asked about frames since it was last called. */
  questions = 0;

  constructor(readonly kernel: Kernel) {
    const { frametab, policyState } = kernel.map;
    this.count = frametab.length;
    this.state = new Int32Array(kernel.ram.buffer, policyState.base, policyState.length);
    this.settings = kernel.config;
  }

  get hand(): number {
    return this.kernel.ram.u32(clockhand) % this.count;
  }

  set hand(frame: number) {
    this.kernel.ram.setU32(clockhand, frame);
  }

  isMapped(frame: number): boolean {
    return frameState(this.kernel, this.checked(frame)) === FR_MAPPED;
  }

  isEvictable(frame: number): boolean {
    return isEvictable(this.kernel, this.checked(frame));
  }

  pageNumber(frame: number): number {
    return pageOf(this.kernel, this.checked(frame)) >>> PAGE_SHIFT;
  }

  isUsed(frame: number): boolean {
    return (this.entry(frame) & PTE_ACCESSED) !== 0;
  }

  isModified(frame: number): boolean {
    return (this.entry(frame) & PTE_DIRTY) !== 0;
  }

  isDirty(frame: number): boolean {
    return isDirty(this.entry(frame));
  }

  clearUsed(frame: number): void {
    const entry = this.entry(frame);
    if (!(entry & PTE_ACCESSED)) return;
    this.kernel.on.spared?.(frame, "use");
    this.kernel.pager.setEntryOf(this.kernel, frame, entry & ~PTE_ACCESSED);
  }

  clearModified(frame: number): void {
    const entry = this.entry(frame);
    if (!(entry & PTE_DIRTY)) return;
    this.kernel.on.spared?.(frame, "modify");
    this.kernel.pager.setEntryOf(this.kernel, frame, (entry & ~PTE_DIRTY) | PTE_SAVED_DIRTY);
  }

  writeBack(frame: number): void {
    if (this.isDirty(frame)) this.kernel.pager.cleanPage(this.kernel, frame);
  }

  /** A frame with no page has no bits. */
  private entry(frame: number): number {
    return this.isMapped(frame) ? this.kernel.pager.entryOf(this.kernel, frame) : 0;
  }

  /** A policy may be the user's. This stops one that asks about a frame that does not exist, or that never ends. */
  private checked(frame: number): number {
    if (frame >>> 0 !== frame || frame >= this.count) throw noSuchFrame(this, frame);
    if (++this.questions > mostQuestions(this)) throw endlessSweep();
    return frame;
  }
}
