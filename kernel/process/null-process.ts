import { NULLPROC } from "../constants.ts";
import { SYSTEM_CALL_STEPS } from "../costs.ts";
import { readylist, sleepq } from "../globals.ts";
import { halt } from "../halt.ts";
import { takeInterrupts } from "../interrupts.ts";
import type { Kernel } from "../kernel.ts";
import { checkStepLimit } from "../step-limit.ts";
import type { Blocking } from "../types.ts";
import { elapse } from "./clock.ts";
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
    if (!othersCanRun && !machine.disk.busy && !machine.interrupting) skipToWakeup(kernel);
    machine.idle();
    yield* takeInterrupts(kernel);
    machine.work(SYSTEM_CALL_STEPS);
    checkStepLimit(kernel);
  }
}

/** Passes all but the last of the ticks before the first sleeper wakes. */
function skipToWakeup(kernel: Kernel): void {
  const sleepers = kernel.ram.i16(sleepq);
  if (isempty(kernel.ram, sleepers)) halt(kernel, "deadlock");
  const quiet = Math.max(firstkey(kernel.ram, sleepers) - 1, 0);
  kernel.machine.timer.skip(quiet);
  elapse(kernel, quiet);
}
