// fork, exit and wait as Unix has them: a process that ends is a zombie until its parent has taken its status.
import type { Kernel } from "../../core/kernel.ts";
import { checkStepLimit } from "../../core/step-limit.ts";
import { NPROC, PR_FREE, PR_RECV, SYSERR } from "../../include/constants.ts";
import { nextpid, preempt } from "../../include/globals.ts";
import { WORD } from "../../include/layouts.ts";
import type { Address, Blocking, Pid, Syserr } from "../../include/types.ts";
import { store } from "../../paging/access.ts";
import { exit as endProcess } from "../../process/kill.ts";
import { getpid, setState, stateOf } from "../../process/proctab.ts";
import { resched } from "../../process/resched.ts";
import { wake } from "../reclaim/waking.ts";
import { copyCaller, copyNow } from "../space/fork.ts";
import { Kin, kinent, SIGKILL } from "./abi.ts";
import { kinOf, setStatus } from "./kintab.ts";

/** The parent of main and of orphans. No such process runs, and its children leave no zombies. */
export const INIT: Pid = 1;
const WNOHANG = 1;
const PIDS = Array.from({ length: NPROC }, (_, pid) => pid);

/** As on Linux, the parent goes on first. */
export function* fork(kernel: Kernel): Blocking<Pid | Syserr> {
  const child = yield* copyCaller(kernel, choosePid);
  if (child === SYSERR) return SYSERR;
  adopt(kernel, getpid(kernel), child);
  wake(kernel, child);
  kernel.ram.setI32(preempt, kernel.profile.quantum);
  if (kernel.config.eagerFork) yield* copyNow(kernel, getpid(kernel));
  return child;
}

/** Steers `create` past the pids of zombies, and past main's. Returns whether any pid is left. */
function choosePid(kernel: Kernel): boolean {
  const { ram, profile } = kernel;
  for (let tried = 0; tried < profile.nproc; tried++) {
    const pid = (ram.u32(nextpid) + tried) % profile.nproc;
    if (pid <= profile.mainPid || stateOf(ram, pid) !== PR_FREE || kinState(kernel, pid) !== Kin.none)
      continue;
    ram.setU32(nextpid, pid);
    return true;
  }
  return false;
}

export function adopt(kernel: Kernel, parent: Pid, child: Pid): void {
  const { ram } = kernel;
  const row = kinOf(kernel, child);
  ram.fill(row, kinent.size, 0);
  ram.setI32(row + kinent.kstate, Kin.living);
  ram.setI32(row + kinent.kparent, parent);
  // A process that ends without saying why has been killed for want of memory.
  ram.setI32(row + kinent.kstatus, SIGKILL);
  ram.setU32(row + kinent.kbirth, ram.add(kinOf(kernel, INIT) + kinent.kbirth, 1));
}

export function* exit(kernel: Kernel, status: number): Blocking<never> {
  setStatus(kernel, status);
  return yield* endProcess(kernel);
}

/** Hands a dead process's children to init, and wakes its parent. */
export function bury(kernel: Kernel, pid: Pid): void {
  const { ram } = kernel;
  if (kinState(kernel, pid) !== Kin.living) return;
  for (const child of childrenOf(kernel, pid)) {
    ram.setI32(kinOf(kernel, child) + kinent.kparent, INIT);
    if (kinState(kernel, child) === Kin.zombie) ram.setI32(kinOf(kernel, child) + kinent.kstate, Kin.none);
  }
  const parent = parentOf(kernel, pid);
  ram.setI32(kinOf(kernel, pid) + kinent.kstate, parent === INIT ? Kin.none : Kin.zombie);
  if (stateOf(ram, parent) === PR_RECV) wake(kernel, parent);
}

/** All processes are in one group, so a `pid` of 0 means any child, as -1 does. */
export function* waitpid(kernel: Kernel, pid: Pid, status: Address, options: number): Blocking<Pid | Syserr> {
  const { ram } = kernel;
  const waiter = getpid(kernel);
  for (;;) {
    const children = childrenOf(kernel, waiter).filter((child) => pid === -1 || pid === 0 || child === pid);
    if (children.length === 0) return kernel.refuse("the process has no such child");
    const zombie = children.find((child) => kinState(kernel, child) === Kin.zombie);
    if (zombie !== undefined) {
      ram.setI32(kinOf(kernel, zombie) + kinent.kstate, Kin.none);
      yield* store(kernel, status, WORD, ram.i32(kinOf(kernel, zombie) + kinent.kstatus));
      return zombie;
    }
    if (options & WNOHANG) return 0;
    setState(ram, waiter, PR_RECV);
    yield* resched(kernel);
    checkStepLimit(kernel);
  }
}

export function getppid(kernel: Kernel): Pid {
  return parentOf(kernel, getpid(kernel));
}

/** The oldest comes first. */
function childrenOf(kernel: Kernel, parent: Pid): Pid[] {
  const birth = (pid: Pid): number => kernel.ram.u32(kinOf(kernel, pid) + kinent.kbirth);
  return PIDS.filter((pid) => kinState(kernel, pid) !== Kin.none && parentOf(kernel, pid) === parent).sort(
    (one, other) => birth(one) - birth(other),
  );
}

function parentOf(kernel: Kernel, pid: Pid): Pid {
  return kernel.ram.i32(kinOf(kernel, pid) + kinent.kparent);
}

function kinState(kernel: Kernel, pid: Pid): number {
  return kernel.ram.i32(kinOf(kernel, pid) + kinent.kstate);
}
