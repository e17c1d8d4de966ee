import { mix } from "./random.ts";

/** The machine does 100 million steps a second. Time is counted in steps, never read from the host. */
export const STEPS_PER_MILLISECOND = 100_000;

/** The most steps by which a seed delays a tick. */
const MOST_LAG = 4096;
/** The most steps between the preemptions that a seed adds. */
const WIDEST_GAP = 8192;

/** Interrupts once a millisecond. Ticks that pass before one is acknowledged are lost, as on a PC. */
export class Timer {
  milliseconds = 0;
  stepsToTick = STEPS_PER_MILLISECOND;
  interrupting = false;
  /** A seed also asks, between ticks, for the quantum to end. That counts no time. */
  preempting = false;
  /** Without a seed, it is further off than any tick, and stays so. */
  stepsToPreemption = 2 * STEPS_PER_MILLISECOND;
  /** Each seed starts with its own, and it widens, so that a long run is not much slower. */
  private gap = 0;
  /** How late the next tick is. Lags do not add up, so the clock keeps time. */
  private lag = 0;
  private draws = 0;

  /** With a seed other than 0, each tick is a little late, and so lands on another instruction. */
  constructor(private readonly seed = 0) {
    if (seed === 0) return;
    this.delayTick();
    this.gap = 16 << this.draw(8);
    this.planPreemption();
  }

  /** Counts work towards the next added preemption. */
  worked(steps: number): void {
    if (this.seed === 0) return;
    this.stepsToPreemption -= steps;
    if (this.stepsToPreemption > 0) return;
    this.preempting = true;
    this.planPreemption();
  }

  advance(steps: number): void {
    this.stepsToTick -= steps;
    if (this.stepsToTick <= 0) this.tick();
  }

  private tick(): void {
    const ticks = 1 + Math.floor(-this.stepsToTick / STEPS_PER_MILLISECOND);
    this.stepsToTick = (this.stepsToTick + ticks * STEPS_PER_MILLISECOND) | 0;
    this.milliseconds += ticks;
    this.interrupting = true;
    this.delayTick();
  }

  /** Lets whole milliseconds go by without an interrupt, for a kernel that has nothing to do. */
  skip(milliseconds: number): void {
    this.milliseconds += milliseconds;
  }

  acknowledge(): void {
    this.interrupting = false;
  }

  private planPreemption(): void {
    this.gap = Math.min(this.gap + 1, WIDEST_GAP);
    this.stepsToPreemption = 1 + this.draw(this.gap);
  }

  private delayTick(): void {
    if (this.seed === 0) return;
    const onTime = this.stepsToTick - this.lag;
    this.stepsToTick = Math.max(onTime + this.draw(MOST_LAG), 1);
    this.lag = this.stepsToTick - onTime;
  }

  /** The seed's next number from 0 to `bound` - 1. */
  private draw(bound: number): number {
    return mix(Math.imul(this.seed, 0x9e3779b1) + Math.imul(++this.draws, 0x632be5ab)) % bound;
  }
}
