// The one reader of the process table.

import { EMPTY, NULLPROC, PR_PAGE } from "../../kernel/include/constants.ts";
import type { Pid, SemaphoreId } from "../../kernel/include/types.ts";
import { namedPid } from "../../kernel/process/label.ts";
import { readsConsole } from "./console.ts";
import { familyOf } from "./families.ts";
import { poolCountedBy } from "./pools.ts";
import { portWait } from "./ports.ts";
import { hasRow, lengthOf, rowOf } from "./tables.ts";
import type { Tables } from "./target.ts";

export interface ProcessEntry {
  readonly pid: Pid;
  readonly name: string;
  /** "PR_READY" and so on. */
  readonly state: string;
  readonly priority: number;
  readonly parent: Pid | null;
  /** The highest word of its stack. */
  readonly stackBase: number;
  readonly stackLength: number;
  /** As last saved, so it may be stale for the current process. */
  readonly stackPointer: number;
  /** The one that it waits on. */
  readonly semaphore: SemaphoreId | null;
  readonly message: number | null;
}

export function readProcess(target: Tables, pid: Pid): ProcessEntry {
  const row = rowOf(target, "proctab", pid);
  const state = stateOf(target, pid);
  return {
    pid,
    name: row.text("prname"),
    state,
    priority: row.signed("prprio"),
    parent: pid === NULLPROC || !row.has("prparent") ? null : row.signed("prparent"),
    stackBase: row.unsigned("prstkbase"),
    stackLength: row.unsigned("prstklen"),
    stackPointer: row.unsigned("prstkptr"),
    semaphore: state === "PR_WAIT" ? row.signed("prsem") : null,
    message: row.signed("prhasmsg") ? row.signed("prmsg") : null,
  };
}

/** "PR_READY" and so on, or "state 9" for one that has no name. Only our own kernel has PR_PAGE. */
export function stateOf(target: Tables, pid: Pid): string {
  const number = rowOf(target, "proctab", pid).signed("prstate");
  return (
    familyOf(target.layout).states[number] ??
    (number === PR_PAGE && target.layout.paging ? "PR_PAGE" : `state ${number}`)
  );
}

export function livePids(target: Tables): Pid[] {
  const all = Array.from({ length: lengthOf(target.layout, "proctab") }, (_, pid) => pid);
  return all.filter((pid) => stateOf(target, pid) !== "PR_FREE");
}

/** Every process but the null process and the pageout daemon, which has no parent. */
export function userProcesses(target: Tables): Pid[] {
  const isDaemon = (pid: Pid): boolean =>
    target.layout.unix !== undefined && rowOf(target, "proctab", pid).signed("prparent") === EMPTY;
  return livePids(target).filter((pid) => pid !== NULLPROC && !isDaemon(pid));
}

export function nameOf(target: Tables, pid: Pid): string {
  return hasRow(target.layout, "proctab", pid) ? rowOf(target, "proctab", pid).text("prname") : "";
}

/** `pid 2 ("Main process")`. */
export function labelOf(target: Tables, pid: Pid): string {
  return namedPid(pid, nameOf(target, pid));
}

const DOING: Readonly<Record<string, string>> = {
  PR_FREE: "has ended",
  PR_CURR: "is running",
  PR_READY: "is ready to run",
  PR_RECV: "waits for a message",
  PR_SLEEP: "is asleep",
  PR_SUSP: "is suspended, and waits to be resumed",
  PR_RECTIM: "waits for a message or a timeout",
  PR_PAGE: "waits for the disk",
};

/** `pid 3 ("worker") waits on semaphore 4`. */
export function describeProcess(target: Tables, pid: Pid): string {
  const { name, state, semaphore } = readProcess(target, pid);
  const pool = poolCountedBy(target, semaphore);
  let doing = DOING[state] ?? `is in the unknown ${state}`;
  if (pool !== undefined) doing = `waits for a buffer of the empty pool ${pool}`;
  else if (semaphore !== null && readsConsole(target, pid)) doing = "waits for input from the console";
  else if (semaphore !== null) doing = portWait(target, semaphore) ?? `waits on semaphore ${semaphore}`;
  return `${namedPid(pid, name)} ${doing}`;
}
