// Sleepers wait on a delta list, so that a clock tick has only the first key to count down.

import type { Kernel } from "../core/kernel.ts";
import { NPROC, OK, PR_RECTIM, PR_SLEEP } from "../include/constants.ts";
import { sleepq } from "../include/globals.ts";
import type { Blocking, Pid, Status } from "../include/types.ts";
import { getpid, isbadpid, noSuchProcess, setState, stateOf } from "./proctab.ts";
import { addToKey, drain, firstkey, getitem, insertd, qkey, qnext } from "./queue.ts";
import { readyAll, resched } from "./resched.ts";

/** The most seconds whose milliseconds fit in a signed word. */
const MAXSECONDS = 2147483;

export function* sleep(kernel: Kernel, seconds: number): Blocking<Status> {
  if (seconds < 0 || seconds > MAXSECONDS)
    return kernel.refuse(`a process can sleep for 0 to ${MAXSECONDS} seconds, not ${seconds}`);
  return yield* sleepms(kernel, seconds * 1000);
}

/** A delay of 0 only gives others of the same priority a turn. */
export function* sleepms(kernel: Kernel, delay: number): Blocking<Status> {
  if (delay < 0) return kernel.refuse(`the delay of ${delay} ms is negative`);
  if (delay > 0) {
    const pid = getpid(kernel);
    insertd(kernel, pid, kernel.ram.i16(sleepq), delay);
    setState(kernel.ram, pid, PR_SLEEP);
  }
  return yield* resched(kernel);
}

/** Takes a process off the sleep queue early. Its delay passes to the process behind it. */
export function unsleep(kernel: Kernel, pid: Pid): Status {
  if (isbadpid(kernel, pid)) return noSuchProcess(kernel, pid);
  const { ram } = kernel;
  const state = stateOf(ram, pid);
  if (state !== PR_SLEEP && state !== PR_RECTIM) return kernel.refuse(`process ${pid} is not sleeping`);

  const behind = qnext(ram, pid);
  if (behind < NPROC) addToKey(ram, behind, qkey(ram, pid));
  getitem(kernel, pid);
  return OK;
}

/** Readies every sleeper whose time is up. */
export function wakeup(kernel: Kernel): Blocking<Status> {
  const sleepers = kernel.ram.i16(sleepq);
  return readyAll(
    kernel,
    drain(kernel, sleepers, () => firstkey(kernel.ram, sleepers) <= 0),
  );
}
