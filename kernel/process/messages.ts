// Each process has a mailbox that holds one word.

import type { Kernel } from "../core/kernel.ts";
import { OK, PR_RECTIM, PR_RECV, TIMEOUT } from "../include/constants.ts";
import { proctab, sleepq } from "../include/globals.ts";
import { procent } from "../include/layouts.ts";
import type { Blocking, Pid, Status, Syserr } from "../include/types.ts";
import { getpid, isbadpid, noSuchProcess, setState, stateOf } from "./proctab.ts";
import { insertd } from "./queue.ts";
import { ready, resched } from "./resched.ts";
import { unsleep } from "./sleep.ts";

/** Fails if the receiver has not taken its last message. The sender never blocks. */
export function* send(kernel: Kernel, pid: Pid, message: number): Blocking<Status> {
  if (isbadpid(kernel, pid)) return noSuchProcess(kernel, pid);
  if (hasMessage(kernel, pid)) return kernel.refuse(`process ${pid} has a message that it has not received`);
  const { ram } = kernel;
  ram.setU32(proctab.at(pid) + procent.prmsg, message);
  ram.setU8(proctab.at(pid) + procent.prhasmsg, 1);

  const state = stateOf(ram, pid);
  if (state === PR_RECTIM) unsleep(kernel, pid);
  if (state === PR_RECTIM || state === PR_RECV) yield* ready(kernel, pid);
  return OK;
}

/** Sends a message if it can be sent. */
export function* deliver(kernel: Kernel, pid: Pid, message: number): Blocking<void> {
  if (!isbadpid(kernel, pid) && !hasMessage(kernel, pid)) yield* send(kernel, pid, message);
}

export function* receive(kernel: Kernel): Blocking<number> {
  const pid = getpid(kernel);
  if (!hasMessage(kernel, pid)) {
    setState(kernel.ram, pid, PR_RECV);
    yield* resched(kernel);
  }
  return takeMessage(kernel, pid);
}

/** Returns the waiting message, or OK if there is none. */
export function recvclr(kernel: Kernel): number {
  const pid = getpid(kernel);
  return hasMessage(kernel, pid) ? takeMessage(kernel, pid) : OK;
}

/** Like receive, but returns TIMEOUT after `maxwait` milliseconds. */
export function* recvtime(kernel: Kernel, maxwait: number): Blocking<number | Syserr> {
  if (maxwait < 0) return kernel.refuse(`the wait of ${maxwait} ms is negative`);
  const pid = getpid(kernel);
  if (!hasMessage(kernel, pid)) {
    insertd(kernel, pid, kernel.ram.i16(sleepq), maxwait);
    setState(kernel.ram, pid, PR_RECTIM);
    yield* resched(kernel);
  }
  return hasMessage(kernel, pid) ? takeMessage(kernel, pid) : TIMEOUT;
}

function hasMessage({ ram }: Kernel, pid: Pid): boolean {
  return ram.u8(proctab.at(pid) + procent.prhasmsg) !== 0;
}

function takeMessage({ ram }: Kernel, pid: Pid): number {
  ram.setU8(proctab.at(pid) + procent.prhasmsg, 0);
  return ram.i32(proctab.at(pid) + procent.prmsg);
}
