// Each process's own CPU time, in steps. Working sets and the frequency of faults are measured against it.
import type { Kernel } from "../../core/kernel.ts";
import type { Pid } from "../../include/types.ts";
import { getpid } from "../../process/proctab.ts";
import { vmspace } from "../layouts.ts";
import { spaceOf } from "../space/space.ts";
import { variables } from "../state.ts";

/** Charges the current process for the steps since it was last charged. Returns its CPU time. */
export function chargeCpu(kernel: Kernel, pid: Pid): number {
  const { ram, machine } = kernel;
  const steps = machine.steps - variables.lastSwitch.get(kernel);
  variables.lastSwitch.set(kernel, machine.steps);
  ram.setU32(spaceOf(kernel, pid) + vmspace.splastran, machine.timer.milliseconds);
  return ram.add(spaceOf(kernel, pid) + vmspace.spcputime, steps);
}

/** The current process's CPU time since the moment that a field of its space records. */
export function cpuSince(kernel: Kernel, field: number): number {
  const pid = getpid(kernel);
  return (chargeCpu(kernel, pid) - kernel.ram.u32(spaceOf(kernel, pid) + field)) >>> 0;
}
