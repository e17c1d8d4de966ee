import { hasReader } from "../console/tty.ts";
import { typeInput } from "../console/tty-input.ts";
import type { Kernel } from "../core/kernel.ts";
import { ctr1000 } from "../include/globals.ts";
import type { Blocking } from "../include/types.ts";
import { diskhandler } from "../paging/pagein.ts";
import { clkhandler } from "./clock.ts";
import { resched } from "./resched.ts";

/** Input is typed when the CPU is idle. So that a busy CPU cannot keep it out, it also comes every so many milliseconds. */
const TYPING_PERIOD = 50;

/** Runs the handler of each device that is interrupting. Either may switch to another process. */
export function* takeInterrupts(kernel: Kernel): Blocking<void> {
  const { disk, timer, console } = kernel.machine;
  if (disk.interrupting) yield* diskhandler(kernel);
  if (timer.interrupting) {
    timer.acknowledge();
    console.flush();
    kernel.on.ticked?.();
    yield* clkhandler(kernel);
    if (kernel.ram.u32(ctr1000) % TYPING_PERIOD === 0 && hasReader(kernel)) yield* typeInput(kernel, false);
  } else if (timer.preempting) {
    timer.preempting = false;
    yield* endQuantumEarly(kernel);
  }
}

/** For a timing seed. The switch is not charged, or the clock would run ahead of the regular run's. */
function* endQuantumEarly(kernel: Kernel): Blocking<void> {
  const turn = resched(kernel);
  if (kernel.machine.untimed(() => turn.next()).done) return;
  // This passes on resched's own yield, which `next` has taken.
  yield;
  yield* turn;
}
