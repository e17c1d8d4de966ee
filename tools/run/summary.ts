// What is printed when a run has ended.

import { namedPid } from "../../kernel/process/label.ts";
import { counted, printable } from "../base/text/wording.ts";
import type { Finding } from "../findings/finding.ts";
import { position } from "../findings/render.ts";
import type { Statistics } from "./statistics.ts";

type Count = Exclude<keyof Statistics, "stacks" | "unix">;

const LABELS: Readonly<Record<Count, string>> = {
  steps: "steps",
  milliseconds: "milliseconds of simulated time",
  faults: "page faults",
  evictions: "evictions",
  writebacks: "pages written to the disk",
  swapReads: "pages read from swap",
  tlbHits: "TLB hits",
  tlbMisses: "TLB misses",
  tlbFlushes: "TLB flushes",
  freeBytes: "bytes on the free list",
  framesInUse: "frames in use",
  swapSlotsInUse: "swap slots in use",
  tablePagesInUse: "page tables and directories in use",
};

export function renderStatistics(stats: Statistics): string {
  const row = (count: number, label: string): string =>
    `${count.toLocaleString("en-US").padStart(15)}  ${printable(label)}\n`;
  return [
    ...(Object.keys(LABELS) as Count[]).map((key) => row(stats[key], LABELS[key])),
    ...Object.entries(stats.unix ?? {}).map(([name, count]) => row(count, `vmstat ${name}`)),
    ...stats.stacks.map(({ pid, name, size, peak, needed }) =>
      row(
        peak,
        `bytes of stack at most, of ${size.toLocaleString("en-US")}, in ${namedPid(pid, name)}; real Xinu may need ${needed.toLocaleString("en-US")}`,
      ),
    ),
  ].join("");
}

/** A finding is printed when it first happens, so its count has to wait for the end. */
export function renderRepeats(findings: readonly Finding[]): string {
  return findings
    .filter(({ count }) => count > 1)
    .map(
      (finding) =>
        `note: the ${finding.kind} at ${printable(position(finding))} happened ${counted(finding.count, "time")}\n`,
    )
    .join("");
}
