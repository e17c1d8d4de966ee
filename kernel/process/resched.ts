import type { Kernel } from "../core/kernel.ts";
import { DEFER_START, DEFER_STOP, OK, PR_CURR, PR_READY } from "../include/constants.ts";
import { currpid, Defer, preempt, proctab, readylist } from "../include/globals.ts";
import { defer } from "../include/layouts.ts";
import type { Blocking, Pid, Status } from "../include/types.ts";
import { ctxsw } from "./ctxsw.ts";
import { isbadpid, noSuchProcess, priorityOf, setState, stateOf } from "./proctab.ts";
import { brokenQueue, dequeue, firstkey, insert } from "./queue.ts";

/**
 * Gives the CPU to the ready process of highest priority. A caller that wants to stop running changes
 * its own state first. The call returns when the caller is next chosen.
 */
export function* resched(kernel: Kernel): Blocking<Status> {
  const { ram } = kernel;
  if (ram.i32(Defer + defer.ndefers) > 0) {
    ram.setU8(Defer + defer.attempt, 1);
    return OK;
  }

  const readyq = ram.i16(readylist);
  const old = ram.i32(currpid);
  if (stateOf(ram, old) === PR_CURR) {
    // Only a strictly higher priority keeps the CPU, so equals take turns.
    if (priorityOf(ram, old) > firstkey(ram, readyq)) return OK;
    setState(ram, old, PR_READY);
    insert(kernel, old, readyq, priorityOf(ram, old));
  }

  // The null process never blocks, so a sound ready list cannot be empty here.
  const chosen = dequeue(kernel, readyq);
  if (!proctab.has(chosen)) brokenQueue(kernel, readyq);
  setState(ram, chosen, PR_CURR);
  ram.setI32(preempt, kernel.profile.quantum);
  ctxsw(kernel, old, chosen);
  // The dispatcher now resumes the chosen process. This one goes on from here when it is next chosen.
  yield;
  return OK;
}

/** Makes a process ready, and runs it at once unless the caller's priority is higher. */
export function* ready(kernel: Kernel, pid: Pid): Blocking<Status> {
  if (isbadpid(kernel, pid)) return noSuchProcess(kernel, pid);
  const { ram } = kernel;
  setState(ram, pid, PR_READY);
  insert(kernel, pid, ram.i16(readylist), priorityOf(ram, pid));
  return yield* resched(kernel);
}

/** Postpones rescheduling from DEFER_START to the matching DEFER_STOP. The pairs nest. */
export function* resched_cntl(kernel: Kernel, request: number): Blocking<Status> {
  if (request === DEFER_START) startDeferring(kernel);
  else if (request !== DEFER_STOP) return kernel.refuse(`${request} is neither DEFER_START nor DEFER_STOP`);
  else if (kernel.ram.i32(Defer + defer.ndefers) <= 0) return kernel.refuse("rescheduling is not deferred");
  else if (stopDeferring(kernel)) yield* resched(kernel);
  return OK;
}

/** DEFER_START, for kernel code. It never blocks. */
export function startDeferring({ ram }: Kernel): void {
  if (ram.add(Defer + defer.ndefers, 1) === 1) ram.setU8(Defer + defer.attempt, 0);
}

/** DEFER_STOP, for kernel code. Returns whether a `resched` was put off, which the caller must now make. */
export function stopDeferring({ ram }: Kernel): boolean {
  return ram.add(Defer + defer.ndefers, -1) === 0 && ram.u8(Defer + defer.attempt) !== 0;
}

/** Lets a process that has deferred rescheduling block after all. Returns what `restoreDeferral` needs. */
export function liftDeferral({ ram }: Kernel): number {
  const depth = ram.i32(Defer + defer.ndefers);
  ram.setI32(Defer + defer.ndefers, 0);
  return depth;
}

/** Defers rescheduling again, as deeply as before `liftDeferral`. The last DEFER_STOP will then reschedule. */
export function restoreDeferral({ ram }: Kernel, depth: number): void {
  if (depth > 0 && ram.add(Defer + defer.ndefers, depth) > 0) ram.setU8(Defer + defer.attempt, 1);
}

/** Readies several processes, and only then lets the best of them run. */
export function* readyAll(kernel: Kernel, pids: Iterable<Pid>): Blocking<Status> {
  yield* resched_cntl(kernel, DEFER_START);
  for (const pid of pids) yield* ready(kernel, pid);
  return yield* resched_cntl(kernel, DEFER_STOP);
}
