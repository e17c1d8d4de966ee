import { checkVictim, describeFailure } from "../../kernel/paging/policies/checked.ts";
import type { NamedPolicy } from "../../kernel/paging/policies/policy.ts";
import { UsageError } from "../base/usage-error.ts";
import { MODIFIED, PINNED, USED } from "./frame-bits.ts";
import { ABSENT } from "./page-ids.ts";
import type { Conventions } from "./plan.ts";
import { ReplayFrames } from "./replay-frames.ts";
import { type Batch, JOINED, WRITE } from "./trace.ts";

export interface Observer {
  /** The frame still holds its page. */
  evicting(frame: number): void;
  loaded(frame: number): void;
  /** The reference is complete, with any periodic scan that follows it. */
  referenced(frame: number, isWrite: boolean): void;
}

/** One policy with one number of frames. It does to a trace what the MMU and the kernel do to a program. */
export class Simulation {
  faults = 0;
  readonly frames: ReplayFrames;
  observer: Observer | undefined = undefined;
  private readonly period: number;
  private untilTick: number;
  private readonly markOnLoad: number;

  constructor(
    readonly policy: NamedPolicy,
    frameCount: number,
    conventions: Conventions,
  ) {
    this.frames = new ReplayFrames(frameCount, conventions);
    this.period = conventions.period ?? frameCount;
    this.untilTick = this.period;
    this.markOnLoad = conventions.loadUnmarked ? 0 : USED;
  }

  get writebacks(): number {
    return this.frames.writebacks;
  }

  /** Replays a batch, from a reference that is not JOINED. */
  run(batch: Batch, start = 0): void {
    try {
      this.replay(batch, start);
    } catch (thrown) {
      throw new UsageError(describeFailure(this.policy, thrown));
    }
  }

  private replay(batch: Batch, start: number): void {
    const { low, high, flags, length } = batch;
    const { policy, observer } = this;
    const { pages, bits } = this.frames;
    const isListening = policy.referenced !== undefined || policy.tick !== undefined;
    for (let at = start; at < length; at++) {
      if (at + 1 < length && flags[at + 1] & JOINED && !(flags[at] & JOINED)) this.bringInAll(batch, at);
      let frame = pages.find(low[at], high[at]);
      let mark = USED;
      if (frame === ABSENT) {
        frame = this.load(low[at], high[at]);
        mark = this.markOnLoad;
      }
      // WRITE is 1. A branch here would be mispredicted too often.
      bits[frame] |= mark | ((flags[at] & WRITE) * MODIFIED);
      if (isListening) this.tellPolicy(frame);
      observer?.referenced(frame, (flags[at] & WRITE) !== 0);
    }
  }

  private tellPolicy(frame: number): void {
    const { policy, frames } = this;
    frames.questions = 0;
    policy.referenced?.(frames, frame);
    if (policy.tick && --this.untilTick === 0) {
      this.untilTick = this.period;
      policy.tick(frames);
    }
  }

  private load(low: number, high: number): number {
    const { policy, frames } = this;
    this.faults++;
    frames.questions = 0;
    if (frames.pages.size === frames.count) {
      const victim = checkVictim(frames, policy.victim(frames));
      this.observer?.evicting(victim);
      policy.removed?.(frames, victim);
      frames.empty(victim);
    }
    const frame = frames.fill(low, high);
    policy.loaded?.(frames, frame);
    this.observer?.loaded(frame);
    return frame;
  }

  /**
   * An instruction that needs several pages restarts after each fault, marking those that it finds on the
   * way, and those loaded for it stay pinned. With too few frames for that, they are taken one by one.
   */
  private bringInAll({ low, high, flags, length }: Batch, start: number): void {
    const { frames } = this;
    let end = start + 1;
    while (end < length && flags[end] & JOINED) end++;
    const pages = new Set(
      Array.from({ length: end - start }, (_, index) => `${high[start + index]} ${low[start + index]}`),
    );
    if (pages.size > frames.count) return;

    const pinned: number[] = [];
    for (let at = start; at < end; ) {
      const frame = frames.pages.find(low[at], high[at]);
      if (frame === ABSENT) {
        pinned.push(this.load(low[at], high[at]));
        frames.bits[pinned[pinned.length - 1]] |= PINNED;
        at = start;
      } else {
        frames.bits[frame] |= USED;
        at++;
      }
    }
    for (const frame of pinned) frames.bits[frame] &= ~PINNED;
  }
}
