// Counting semaphores. A negative count is the number of processes in the queue, first come first served.

import type { Kernel } from "../core/kernel.ts";
import { NSEM, OK, PR_WAIT, S_FREE, S_USED } from "../include/constants.ts";
import { nextsem, proctab, semtab } from "../include/globals.ts";
import { procent, sentry } from "../include/layouts.ts";
import type { Blocking, SemaphoreId, Status, Syserr } from "../include/types.ts";
import { getpid, setState } from "./proctab.ts";
import { dequeue, drain, enqueue } from "./queue.ts";
import { ready, readyAll, resched } from "./resched.ts";

/** Takes one from the count, and blocks if that leaves it negative. */
export function* wait(kernel: Kernel, sem: SemaphoreId): Blocking<Status> {
  if (isbadsem(kernel, sem)) return noSuchSemaphore(kernel, sem);
  const { ram } = kernel;
  const entry = semtab.at(sem);
  if (ram.add(entry + sentry.scount, -1) >= 0) return OK;

  const pid = getpid(kernel);
  setState(ram, pid, PR_WAIT);
  ram.setI32(proctab.at(pid) + procent.prsem, sem);
  enqueue(kernel, pid, ram.i16(entry + sentry.squeue));
  kernel.on.blocked?.(sem);
  return yield* resched(kernel);
}

/** Adds one to the count, and readies the process that has waited longest, if there is one. */
export function* signal(kernel: Kernel, sem: SemaphoreId): Blocking<Status> {
  if (isbadsem(kernel, sem)) return noSuchSemaphore(kernel, sem);
  const { ram } = kernel;
  const entry = semtab.at(sem);
  if (ram.add(entry + sentry.scount, 1) <= 0)
    yield* ready(kernel, dequeue(kernel, ram.i16(entry + sentry.squeue)));
  return OK;
}

/** Signals `count` times, and reschedules only after the last. */
export function* signaln(kernel: Kernel, sem: SemaphoreId, count: number): Blocking<Status> {
  if (isbadsem(kernel, sem)) return noSuchSemaphore(kernel, sem);
  if (count < 0) return negativeCount(kernel, count);
  const waiting = -semcount(kernel, sem);
  kernel.ram.add(semtab.at(sem) + sentry.scount, count);
  return yield* release(kernel, sem, Math.min(waiting, count));
}

/** The search starts after the last ID given out, so that an ID is not reused soon after its semaphore is deleted. */
export function semcreate(kernel: Kernel, count: number): SemaphoreId | Syserr {
  if (count < 0) return negativeCount(kernel, count);
  const { ram } = kernel;
  for (let tried = 0; tried < NSEM; tried++) {
    const sem = ram.u32(nextsem) % NSEM;
    ram.setU32(nextsem, sem + 1);
    if (ram.u8(semtab.at(sem) + sentry.sstate) !== S_FREE) continue;
    ram.setU8(semtab.at(sem) + sentry.sstate, S_USED);
    ram.setI32(semtab.at(sem) + sentry.scount, count);
    return sem;
  }
  return kernel.refuse(`all ${NSEM} semaphores are in use`);
}

/** Frees a semaphore. Its waiters go on, and their `wait` returns OK. */
export function* semdelete(kernel: Kernel, sem: SemaphoreId): Blocking<Status> {
  if (isbadsem(kernel, sem)) return noSuchSemaphore(kernel, sem);
  const waiting = -semcount(kernel, sem);
  kernel.ram.setU8(semtab.at(sem) + sentry.sstate, S_FREE);
  // Xinu counts up once for each waiter and once more, which shows in the freed entry.
  kernel.ram.add(semtab.at(sem) + sentry.scount, Math.max(waiting, 0) + 1);
  return yield* release(kernel, sem, waiting);
}

/** Releases every waiter, and sets the count. */
export function* semreset(kernel: Kernel, sem: SemaphoreId, count: number): Blocking<Status> {
  if (isbadsem(kernel, sem)) return noSuchSemaphore(kernel, sem);
  if (count < 0) return negativeCount(kernel, count);
  kernel.ram.setI32(semtab.at(sem) + sentry.scount, count);
  return yield* release(kernel, sem, Infinity);
}

/** Returns the count. As on Xinu, a count of -1 cannot be told from SYSERR. */
export function semcount(kernel: Kernel, sem: SemaphoreId): number | Syserr {
  return isbadsem(kernel, sem)
    ? noSuchSemaphore(kernel, sem)
    : kernel.ram.i32(semtab.at(sem) + sentry.scount);
}

/** Readies the first `count` waiters. */
function release(kernel: Kernel, sem: SemaphoreId, count: number): Blocking<Status> {
  const queue = kernel.ram.i16(semtab.at(sem) + sentry.squeue);
  let left = count;
  return readyAll(
    kernel,
    drain(kernel, queue, () => left-- > 0),
  );
}

function isbadsem(kernel: Kernel, sem: SemaphoreId): boolean {
  return !semtab.has(sem) || kernel.ram.u8(semtab.at(sem) + sentry.sstate) === S_FREE;
}

function noSuchSemaphore(kernel: Kernel, sem: SemaphoreId): Syserr {
  return kernel.refuse(`there is no semaphore ${sem}`);
}

function negativeCount(kernel: Kernel, count: number): Syserr {
  return kernel.refuse(`the count ${count} is negative`);
}
