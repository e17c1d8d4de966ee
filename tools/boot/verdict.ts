// What it amounts to when nothing more can happen in a booted kernel.

import type { Outcome } from "../../kernel/core/halt.ts";
import { NULLPROC } from "../../kernel/include/constants.ts";
import type { Pid } from "../../kernel/include/types.ts";
import type { RelatedPlace } from "../findings/finding.ts";
import type { Observation } from "../findings/findings.ts";
import type { Site } from "../findings/site.ts";
import { describeProcess, labelOf, stateOf, userProcesses } from "../state/processes.ts";
import { isInFunction, isServiceName, isStuck, loopsForEver, readsConsole } from "./processes.ts";
import type { BootedKernel } from "./target.ts";

/** Stock Xinu keeps what these get for as long as it runs. */
const KEEPS_FOR_GOOD = /init$|^(rds|lfs|rfs|netstart|ptcreate)/;

interface Verdict {
  readonly outcome: Outcome;
  /** For a deadlock: either the processes that are in it, or its finding. */
  readonly stuck?: readonly Pid[];
  readonly cause?: Observation;
}

const NO_TICKS: Observation = {
  kind: "deadlock",
  message: "no process can ever run again: the timer cannot interrupt the CPU, which is only waiting",
  notes: ["interrupts are disabled or masked, or the last one was never acknowledged"],
};

/** `isPolling` says whether the kernel keeps asking the console for input. */
export function verdictOn(target: BootedKernel, isPolling: boolean): Verdict {
  const { currentPid, pc } = target;
  const hasProcesses = target.layout.variables.proctab !== undefined;
  const isLooping = loopsForEver(target, currentPid);
  const hasStopped = !pc.machine.cpu.interruptsEnabled && (pc.isHalted || (isLooping && !hasProcesses));
  if (hasStopped || isInFunction(target, currentPid, "halt")) return { outcome: "completed" };
  if (!hasProcesses) return { outcome: "idle" };
  const processes = userProcesses(target);
  if (processes.length === 0) return { outcome: "completed" };
  const hasSleeper = processes.some((pid) => /SLEEP|RECTIM/.test(stateOf(target, pid)));
  if (!pc.isTicking && (currentPid === NULLPROC ? hasSleeper : !isLooping && !isPolling))
    return { outcome: "deadlock", cause: NO_TICKS };
  const stuck = processes.filter((pid) => isStuck(target, pid));
  return { outcome: stuck.length > 0 ? "deadlock" : "idle", stuck };
}

/** Whether a block was allocated by Xinu for itself, and so is no leak. */
export function isKernelsOwn(target: BootedKernel, site: Site): boolean {
  if (!target.layout.variables.proctab) return false;
  if (site.pid === NULLPROC || isServiceName(site.process)) return true;
  return target.place(site).backtrace.some((frame) => KEEPS_FOR_GOOD.test(frame.function ?? ""));
}

export function describeWait(target: BootedKernel, pid: Pid): RelatedPlace {
  let message = describeProcess(target, pid);
  if (readsConsole(target, pid)) message = `${labelOf(target, pid)} waits for input from the console`;
  else if (loopsForEver(target, pid)) message = `${labelOf(target, pid)} is in an endless loop`;
  return { message, ...target.place(target.site(pid)) };
}
