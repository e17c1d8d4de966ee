import type { Kernel } from "../core/kernel.ts";
import { NULLPROC, PR_CURR, PR_READY, PR_SUSP } from "../include/constants.ts";
import type { Blocking, Pid, Syserr } from "../include/types.ts";
import { isbadpid, noSuchProcess, priorityOf, setState, stateOf } from "./proctab.ts";
import { getitem } from "./queue.ts";
import { ready, resched } from "./resched.ts";

/** Stops a running or ready process. Returns its priority, read after any time spent suspended. */
export function* suspend(kernel: Kernel, pid: Pid): Blocking<number | Syserr> {
  if (isbadpid(kernel, pid)) return noSuchProcess(kernel, pid);
  if (pid === NULLPROC) return kernel.refuse("the null process cannot be suspended");
  const { ram } = kernel;
  const state = stateOf(ram, pid);
  if (state !== PR_CURR && state !== PR_READY)
    return kernel.refuse(`process ${pid} is neither running nor ready`);

  setState(ram, pid, PR_SUSP);
  if (state === PR_READY) getitem(kernel, pid);
  else yield* resched(kernel);
  return priorityOf(ram, pid);
}

/** Readies a suspended process. Returns its priority, read before it has had a chance to run. */
export function* resume(kernel: Kernel, pid: Pid): Blocking<number | Syserr> {
  if (isbadpid(kernel, pid)) return noSuchProcess(kernel, pid);
  if (stateOf(kernel.ram, pid) !== PR_SUSP) return kernel.refuse(`process ${pid} is not suspended`);

  const priority = priorityOf(kernel.ram, pid);
  yield* ready(kernel, pid);
  return priority & 0xffff;
}
