// The C programs that are timed, and what they print.
import { readFileSync } from "node:fs";

/** The workloads that stock Xinu can run. paging.c is not one, since it needs a private heap. */
export const PROGRAMS: readonly string[] = [
  "sieve",
  "calls",
  "heap",
  "pool",
  "table",
  "grid",
  "packets",
  "tree",
  "sort",
  "text",
];

const FAREWELL = "\n\nAll user processes have completed.\n\n";

export function sourceOf(workload: string): string {
  return `bench/workloads/${workload}.c`;
}

/** What Xinu's console shows for a workload at its usual length. */
export function outputOf(workload: string): string {
  return readFileSync(`bench/workloads/${workload}.out`, "utf8");
}

/** What the workload itself prints, which is all that a peer shows. */
export function ownOutputOf(workload: string): string {
  return outputOf(workload).replace(FAREWELL, "");
}
