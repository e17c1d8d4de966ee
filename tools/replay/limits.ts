// How much a plan may ask for.
import { UsageError } from "../base/usage-error.ts";
import type { Plan } from "./plan.ts";

/** The limit is on all simulations together. A frame takes 25 bytes while it is empty, and up to 80 when it is full. */
const MOST_FRAMES = 2 ** 24;
const MOST_STEPS = 10_000;
/** The limit is on all the grids of --steps together. */
const MOST_CELLS = 1_000_000;

/** Unless opt is among the policies, the comparison with it is given up past this many references. */
export const MOST_COMPARED_REFERENCES = 2 ** 20;
/** It is also given up if it would replay more references than this, and more than the policies did. */
export const MOST_COMPARING = 2 ** 26;

export function checkFrames(total: number): void {
  if (total > MOST_FRAMES)
    throw new UsageError(
      `that takes ${total} frames, over all policies and frame counts, and ${MOST_FRAMES} is the most that fit in memory; ask for fewer`,
    );
}

export function checkSteps(plan: Plan, references: number): void {
  if (references > MOST_STEPS)
    throw new UsageError(`--steps shows up to ${MOST_STEPS} references, and this trace has more`);
  if (references * plan.policies.length * sum(plan.frames) > MOST_CELLS)
    throw new UsageError(
      `--steps shows up to ${MOST_CELLS} cells, one for each frame at each reference; use a shorter trace, or fewer frames or policies`,
    );
}

export function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
