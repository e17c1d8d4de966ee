import { halt } from "./halt.ts";
import type { Kernel } from "./kernel.ts";
import { diskhandler } from "./paging/pagein.ts";
import { clkhandler } from "./process/clock.ts";
import { resched } from "./process/resched.ts";
import type { Blocking } from "./types.ts";

const CHECKPOINT_STEPS = 500_000;

/** Runs the handler of each device that is interrupting. Either may switch to another process. */
export function* takeInterrupts(kernel: Kernel): Blocking<void> {
  const { disk, timer, console } = kernel.machine;
  if (disk.interrupting) yield* diskhandler(kernel);
  if (timer.interrupting) {
    timer.acknowledge();
    console.flush();
    yield* clkhandler(kernel);
  } else if (timer.preempting) {
    timer.preempting = false;
    yield* endQuantumEarly(kernel);
  }
}

/** For a timing seed. The switch is not charged, or the clock would run ahead of the regular run's. */
function* endQuantumEarly(kernel: Kernel): Blocking<void> {
  const turn = resched(kernel);
  if (kernel.machine.untimed(() => turn.next()).done) return;
  yield;
  yield* turn;
}

export function stepsLeft({ config, machine }: Kernel): number {
  return config.maxSteps === 0 ? Infinity : config.maxSteps - machine.steps;
}

/** Every loop whose length a program sets calls this, so that no program can hang the host. */
export function checkStepLimit(kernel: Kernel): void {
  if (kernel.machine.steps >= kernel.nextCheckpoint) checkpoint(kernel);
}

function checkpoint(kernel: Kernel): void {
  if (stepsLeft(kernel) <= 0) stopAtStepLimit(kernel);
  kernel.nextCheckpoint = kernel.machine.steps + Math.min(CHECKPOINT_STEPS, stepsLeft(kernel));
  kernel.on.working?.();
}

function stopAtStepLimit(kernel: Kernel): never {
  halt(kernel, "limit", {
    kind: "step-limit",
    message: `the program has not finished after ${kernel.config.maxSteps.toLocaleString("en-US")} steps`,
    notes: ["if it only needs longer, raise --max-steps, or lift the limit with --max-steps 0"],
  });
}
