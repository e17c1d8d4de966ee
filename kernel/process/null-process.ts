import { hasReader } from "../console/tty.ts";
import { typeInput } from "../console/tty-input.ts";
import { halt } from "../core/halt.ts";
import type { Kernel } from "../core/kernel.ts";
import { checkStepLimit } from "../core/step-limit.ts";
import { NULLPROC } from "../include/constants.ts";
import { SYSTEM_CALL_STEPS } from "../include/costs.ts";
import { readylist, sleepq } from "../include/globals.ts";
import type { Blocking } from "../include/types.ts";
import { elapse } from "./clock.ts";
import { takeInterrupts } from "./interrupts.ts";
import { priorityOf } from "./proctab.ts";
import { firstkey, isempty } from "./queue.ts";

/**
 * Runs when nothing else can. Xinu's null process spins; ours skips to the next thing that will happen,
 * and so it is the one to notice when nothing will.
 */
export function* nulluser(kernel: Kernel): Blocking<never> {
  const { ram, machine } = kernel;
  for (;;) {
    const othersCanRun = firstkey(ram, ram.i16(readylist)) >= priorityOf(ram, NULLPROC);
    if (!othersCanRun && !machine.disk.busy && !machine.interrupting) {
      const hasSleepers = !isempty(ram, ram.i16(sleepq));
      const isSettled = !hasSleepers || kernel.sleepersAreDone?.() === true;
      if (hasReader(kernel) && (yield* typeInput(kernel, isSettled))) continue;
      if (isSettled) halt(kernel, hasSleepers || hasReader(kernel) ? "idle" : "deadlock");
      skipToWakeup(kernel);
    }
    machine.idle();
    yield* takeInterrupts(kernel);
    machine.work(SYSTEM_CALL_STEPS);
    checkStepLimit(kernel);
  }
}

/** Passes all but the last of the ticks before the first sleeper wakes. */
function skipToWakeup(kernel: Kernel): void {
  const sleepers = kernel.ram.i16(sleepq);
  const quiet = Math.max(firstkey(kernel.ram, sleepers) - 1, 0);
  kernel.machine.timer.skip(quiet);
  elapse(kernel, quiet);
}
