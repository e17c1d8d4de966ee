// Stops a run that goes on too long.
import type { Fault } from "./events.ts";
import { halt } from "./halt.ts";
import type { Kernel } from "./kernel.ts";

/** How often observers are told that the machine is still working. */
export const CHECKPOINT_STEPS = 500_000;

function stepsLeft({ config, machine }: Kernel): number {
  return config.maxSteps === 0 ? Infinity : config.maxSteps - machine.steps;
}

/** Every loop whose length a program sets calls this, so that no program can hang the host. */
export function checkStepLimit(kernel: Kernel): void {
  if (kernel.machine.steps >= kernel.nextCheckpoint) checkpoint(kernel);
}

function checkpoint(kernel: Kernel): void {
  if (stepsLeft(kernel) <= 0) halt(kernel, "limit", stepLimit(kernel.config.maxSteps));
  kernel.nextCheckpoint = kernel.machine.steps + Math.min(CHECKPOINT_STEPS, stepsLeft(kernel));
  kernel.on.working?.();
}

export function stepLimit(maxSteps: number): Fault {
  return {
    kind: "step-limit",
    message: `the program has not finished after ${maxSteps.toLocaleString("en-US")} steps`,
    notes: ["if it only needs longer, raise --max-steps, or lift the limit with --max-steps 0"],
  };
}
