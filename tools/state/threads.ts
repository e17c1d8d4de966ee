// Processes as the threads that gdb sees, in a session and in a dump.

import { NULLPROC } from "../../kernel/include/constants.ts";
import type { Pid } from "../../kernel/include/types.ts";
import { userProcesses } from "./processes.ts";
import type { LiveTarget } from "./target.ts";

/** A thread's number is its process's pid, except that gdb has no thread 0. */
const NULL_THREAD = 0x7fff;

export function threadOf(pid: Pid): number {
  return pid === NULLPROC ? NULL_THREAD : pid;
}

export function pidOfThread(thread: number): Pid {
  return thread === NULL_THREAD ? NULLPROC : thread;
}

/** In our own kernel, the null process has no code to show. */
export function processesWithCode(target: LiveTarget): Pid[] {
  return [...(target.isWholeKernel ? [NULLPROC] : []), ...userProcesses(target)];
}
