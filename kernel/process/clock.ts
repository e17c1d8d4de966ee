import type { Kernel } from "../core/kernel.ts";
import { clkmillis, clktime, ctr1000, preempt, sleepq } from "../include/globals.ts";
import type { Blocking } from "../include/types.ts";
import { addToKey, isempty, qnext } from "./queue.ts";
import { resched } from "./resched.ts";
import { wakeup } from "./sleep.ts";

/** Handles the timer interrupt: keeps the time, wakes sleepers, and ends a quantum. */
export function* clkhandler(kernel: Kernel): Blocking<void> {
  const { ram } = kernel;
  if (elapse(kernel, 1) <= 0) yield* wakeup(kernel);
  if (ram.add(preempt, -1) <= 0) {
    ram.setI32(preempt, kernel.profile.quantum);
    yield* resched(kernel);
  }
}

/** Counts milliseconds off the clock and the sleep queue. Returns how long the first sleeper has left. */
export function elapse(kernel: Kernel, milliseconds: number): number {
  const { ram, replacement, profile } = kernel;
  profile.elapsed?.(kernel, milliseconds);
  replacement.elapse(milliseconds);
  ram.add(ctr1000, milliseconds);
  const millis = ram.u32(clkmillis) + milliseconds;
  ram.add(clktime, Math.floor(millis / 1000));
  ram.setU32(clkmillis, millis % 1000);

  const sleepers = ram.i16(sleepq);
  return isempty(ram, sleepers) ? Infinity : addToKey(ram, qnext(ram, sleepers), -milliseconds);
}
