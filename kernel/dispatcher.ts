import { BusError } from "../machine/ram.ts";
import { corrupt, Damage, Halt, type Outcome } from "./core/halt.ts";
import type { Kernel } from "./core/kernel.ts";
import { currpid, proctab } from "./include/globals.ts";
import { hex } from "./include/hex.ts";
import { runMachineCode } from "./programs/machine-code.ts";

/**
 * Runs the machine: resumes whichever process `currpid` names until it gives up the CPU, over and over.
 * Returns the outcome, or nothing if `paused` said to stop first.
 */
export function dispatch(kernel: Kernel, paused?: () => boolean): Outcome | undefined {
  try {
    resumeProcesses(kernel, paused);
    return undefined;
  } catch (thrown) {
    if (thrown instanceof Halt) return thrown.outcome;
    throw thrown;
  } finally {
    kernel.machine.console.flush();
  }
}

function resumeProcesses(kernel: Kernel, paused?: () => boolean): void {
  const { ram, threads } = kernel;
  try {
    while (!paused?.()) {
      const pid = ram.i32(currpid);
      if (!proctab.has(pid)) corrupt(kernel, currpid, `currpid is ${pid}, which is no process`);
      threads[pid] ??= { continuation: runMachineCode(kernel) };
      if (threads[pid].continuation.next().done)
        corrupt(kernel, currpid, `process ${pid} was chosen to run after it had ended`);
    }
  } catch (thrown) {
    if (thrown instanceof Damage) corrupt(kernel, thrown.address, thrown.message);
    if (!(thrown instanceof BusError)) throw thrown;
    corrupt(
      kernel,
      thrown.address >>> 0,
      `a damaged kernel table led to ${hex(thrown.address)}, outside RAM`,
    );
  }
}
