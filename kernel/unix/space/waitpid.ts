import type { Kernel } from "../../core/kernel.ts";
import { checkStepLimit } from "../../core/step-limit.ts";
import { NPROC, NULLPROC, PR_RECV } from "../../include/constants.ts";
import type { Blocking, Pid, Syserr } from "../../include/types.ts";
import { getpid, isbadpid, setState, stateOf } from "../../process/proctab.ts";
import { resched } from "../../process/resched.ts";
import { SPACE_ENDED, vmspace } from "../layouts.ts";
import { wake } from "../reclaim/waking.ts";
import { hasSpace, spaceOf } from "./space.ts";

/** Blocks until a process from fork or vcreate has ended, and returns its pid. It may have ended already. */
export function* waitpid(kernel: Kernel, pid: Pid): Blocking<Pid | Syserr> {
  const { ram } = kernel;
  const waiter = getpid(kernel);
  if (pid <= NULLPROC || pid >= kernel.profile.nproc || pid === waiter)
    return kernel.refuse(`${pid} is not the pid of another process`);
  if (isbadpid(kernel, pid) || hasEnded(kernel, pid)) return pid;
  if (!hasSpace(kernel, pid)) return kernel.refuse(`process ${pid} was made by neither fork nor vcreate`);

  const awaited = spaceOf(kernel, waiter) + vmspace.spawaited;
  ram.setI32(awaited, pid);
  // A message wakes the process too, and is left in its mailbox.
  while (ram.i32(awaited) !== 0) {
    setState(ram, waiter, PR_RECV);
    yield* resched(kernel);
    checkStepLimit(kernel);
  }
  return pid;
}

/** Marks a process as ended, and wakes all that wait for it. */
export function announceEnd(kernel: Kernel, pid: Pid): void {
  const { ram } = kernel;
  ram.setI32(spaceOf(kernel, pid) + vmspace.spawaited, SPACE_ENDED);

  for (let waiter = 0; waiter < NPROC; waiter++) {
    if (ram.i32(spaceOf(kernel, waiter) + vmspace.spawaited) !== pid) continue;
    ram.setI32(spaceOf(kernel, waiter) + vmspace.spawaited, 0);
    if (stateOf(ram, waiter) === PR_RECV) wake(kernel, waiter);
  }
}

/** kill tells the parent, which may run at once, before it frees the row of the process table. */
export function hasEnded(kernel: Kernel, pid: Pid): boolean {
  return kernel.ram.i32(spaceOf(kernel, pid) + vmspace.spawaited) === SPACE_ENDED;
}
