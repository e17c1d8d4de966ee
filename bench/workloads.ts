import { readFileSync } from "node:fs";

/** The most memory for a run on the default machine. */
export const MOST_MEBIBYTES = 150;

export function sourceOf(workload: string): string {
  return `bench/workloads/${workload}.c`;
}

/** What a workload prints at its usual length. */
export function outputOf(workload: string): string {
  return readFileSync(`bench/workloads/${workload}.out`, "utf8");
}
