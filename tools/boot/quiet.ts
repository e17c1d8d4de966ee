// Decides when nothing more can come of an idle kernel.

import { NULLPROC } from "../../kernel/include/constants.ts";
import { livePids, stateOf } from "../state/processes.ts";
import { readQueue } from "../state/queues.ts";
import { rowOf, scalarOf } from "../state/tables.ts";
import { loopsForEver } from "./processes.ts";
import type { BootedKernel } from "./target.ts";

const LOOK_MILLISECONDS = 50;
/** How long a kernel must print nothing and do next to nothing, in simulated milliseconds. */
const PATIENCE = {
  /** The timer cannot interrupt it, so only a reply that is on its way could. */
  deaf: 200,
  /** Every process is blocked or in an empty loop, but the student's clock handler might yet wake one. */
  settled: 5000,
  /** It may be counting ticks, towards some time that we cannot know. */
  unknown: 120_000,
} as const;
/** A kernel that takes this many steps in a millisecond is doing more than counting ticks. */
const BUSY_STEPS = 5000;

export class Quiet {
  private since = 0;
  private lastLook = 0;
  private steps = 0;
  private signs = 0;
  /** Whether the last look found every process blocked or in an empty loop. */
  isSettled = false;

  /** `countSigns` counts the signs of life: bytes printed and typed. */
  constructor(
    private readonly target: BootedKernel,
    private readonly countSigns: () => number,
  ) {}

  /** Call it whenever the CPU is idle. Returns whether it has been so for long enough. */
  hasLasted(): boolean {
    const { machine, clock, isTicking } = this.target.pc;
    const now = clock.milliseconds;
    if (now < this.lastLook + LOOK_MILLISECONDS) return false;
    const patience = isTicking ? this.patience() : PATIENCE.deaf;
    const isBusy = isTicking && machine.steps - this.steps > BUSY_STEPS * (now - this.lastLook);
    if (
      isBusy ||
      this.countSigns() !== this.signs ||
      patience === Infinity ||
      now > this.lastLook + 2 * LOOK_MILLISECONDS
    )
      this.since = now;
    [this.lastLook, this.steps, this.signs] = [now, machine.steps, this.countSigns()];
    this.isSettled = patience !== PATIENCE.unknown && patience !== Infinity;
    return now - this.since >= patience;
  }

  private patience(): number {
    const { target } = this;
    if (!target.layout.variables.proctab) return PATIENCE.unknown;
    const sleepers = readQueue(target, scalarOf(target, "sleepq", 2) ?? 0)?.members ?? [];
    if (sleepers.some(({ pid }) => !loopsForEver(target, pid))) return Infinity;
    const priority = rowOf(target, "proctab", target.currentPid).signed("prprio");
    const runnable = livePids(target).filter(
      (pid) =>
        pid !== NULLPROC &&
        /CURR|READY/.test(stateOf(target, pid)) &&
        rowOf(target, "proctab", pid).signed("prprio") >= priority,
    );
    return runnable.every((pid) => loopsForEver(target, pid)) ? PATIENCE.settled : PATIENCE.unknown;
  }
}
