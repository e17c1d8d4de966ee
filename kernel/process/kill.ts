import { print } from "../console/print.ts";
import { halt } from "../core/halt.ts";
import type { Kernel } from "../core/kernel.ts";
import {
  NULLPROC,
  OK,
  PR_CURR,
  PR_FREE,
  PR_READY,
  PR_RECTIM,
  PR_SLEEP,
  PR_WAIT,
} from "../include/constants.ts";
import { prcount, proctab, semtab } from "../include/globals.ts";
import { procent, sentry } from "../include/layouts.ts";
import type { Blocking, Pid, Status } from "../include/types.ts";
import { freestk } from "../memory/getstk.ts";
import { freeAddressSpace } from "../paging/address-space.ts";
import { deliver } from "./messages.ts";
import { getpid, isbadpid, noSuchProcess, setState, stateOf } from "./proctab.ts";
import { getitem } from "./queue.ts";
import { resched } from "./resched.ts";
import { unsleep } from "./sleep.ts";

/** Ends a process. Its stack and private heap are given back; its getmem blocks and buffers are not. */
export function* kill(kernel: Kernel, pid: Pid): Blocking<Status> {
  if (isbadpid(kernel, pid)) return noSuchProcess(kernel, pid);
  if (pid === NULLPROC) return kernel.refuse("the null process cannot be killed");
  const { ram } = kernel;
  const process = proctab.at(pid);

  // The parent may run as soon as it is told, and should find the frames free. That is safe only for a
  // process that is ending itself: any other could still be chosen to run in between.
  if (pid === getpid(kernel)) {
    freeAddressSpace(kernel, pid);
    if (kernel.profile.returning) yield* kernel.profile.returning(kernel);
  }
  if (ram.add(prcount, -1) <= 1) xdone(kernel);
  if (kernel.profile.tellsParent) yield* deliver(kernel, ram.i32(process + procent.prparent), pid);
  freeAddressSpace(kernel, pid);
  if (kernel.own?.replaces("freemem")) yield* kernel.own.freeStackOf(pid);
  else freeStackOf(kernel, pid);

  const state = stateOf(ram, pid);
  if (state === PR_SLEEP || state === PR_RECTIM) unsleep(kernel, pid);
  if (state === PR_WAIT) ram.add(semtab.at(ram.i32(process + procent.prsem)) + sentry.scount, 1);
  if (state === PR_WAIT || state === PR_READY) getitem(kernel, pid);
  setState(ram, pid, PR_FREE);
  if (state === PR_CURR) yield* resched(kernel);
  return OK;
}

/** Ends the current process. A process whose function returns comes here too. */
export function* exit(kernel: Kernel): Blocking<never> {
  yield* kill(kernel, getpid(kernel));
  halt(kernel, "panic", {
    kind: "panic",
    message: "the process ended, but the kernel could not switch away from it",
    notes: ["is there a resched_cntl(DEFER_START) without its DEFER_STOP?"],
  });
}

export function freeStackOf(kernel: Kernel, pid: Pid): void {
  kernel.on.ending?.(pid);
  const process = proctab.at(pid);
  freestk(kernel, kernel.ram.u32(process + procent.prstkbase), kernel.ram.u32(process + procent.prstklen));
}

export function xdone(kernel: Kernel): never {
  print(kernel, kernel.profile.farewell);
  halt(kernel, "completed");
}
