// What a process waits for, as far as the process table shows it.
import {
  NBPOOLS,
  PR_CURR,
  PR_PAGE,
  PR_READY,
  PR_RECTIM,
  PR_RECV,
  PR_SLEEP,
  PR_SUSP,
  PR_WAIT,
} from "../../kernel/include/constants.ts";
import { buftab, nbpools, proctab } from "../../kernel/include/globals.ts";
import { bpentry, procent } from "../../kernel/include/layouts.ts";
import type { Pid, PoolId, SemaphoreId } from "../../kernel/include/types.ts";
import { processLabel } from "../../kernel/process/label.ts";
import { stateOf } from "../../kernel/process/proctab.ts";
import type { Ram } from "../../machine/ram.ts";

const DOING: Readonly<Record<number, string>> = {
  [PR_CURR]: "is running",
  [PR_READY]: "is ready to run",
  [PR_RECV]: "waits for a message",
  [PR_SLEEP]: "is asleep",
  [PR_SUSP]: "is suspended, and waits to be resumed",
  [PR_RECTIM]: "waits for a message or a timeout",
  [PR_PAGE]: "waits for the disk",
};

/** The pool whose buffers a semaphore counts, if any. */
export function poolCountedBy(ram: Ram, sem: SemaphoreId): PoolId | undefined {
  for (let pool = 0; pool < Math.min(ram.i32(nbpools), NBPOOLS); pool++)
    if (ram.i32(buftab.at(pool) + bpentry.bpsem) === sem) return pool;
  return undefined;
}

export function awaitedSemaphore(ram: Ram, pid: Pid): SemaphoreId | undefined {
  return stateOf(ram, pid) === PR_WAIT ? ram.i32(proctab.at(pid) + procent.prsem) : undefined;
}

export function awaitedPool(ram: Ram, pid: Pid): PoolId | undefined {
  const sem = awaitedSemaphore(ram, pid);
  return sem === undefined ? undefined : poolCountedBy(ram, sem);
}

/** `pid 3 ("worker") waits on semaphore 4`. */
export function describeProcess(ram: Ram, pid: Pid): string {
  const sem = awaitedSemaphore(ram, pid);
  const pool = awaitedPool(ram, pid);
  let doing = DOING[stateOf(ram, pid)] ?? `is in the unknown state ${stateOf(ram, pid)}`;
  if (pool !== undefined) doing = `waits for a buffer of the empty pool ${pool}`;
  else if (sem !== undefined) doing = `waits on semaphore ${sem}`;
  return `${processLabel(ram, pid)} ${doing}`;
}
