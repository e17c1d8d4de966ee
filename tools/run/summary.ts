// What is printed when a run has ended.

import { namedPid } from "../../kernel/process/label.ts";
import { counted, printable } from "../base/text/wording.ts";
import type { Finding } from "../findings/finding.ts";
import { atPlace } from "../findings/render.ts";
import type { Ending } from "../watch/watched-run.ts";
import { GOOD_ENDS } from "../watch/watched-run.ts";
import type { AnyStatistics } from "./statistics.ts";

type Count = Exclude<keyof AnyStatistics, "stacks" | "unix" | "checksOff">;

const LABELS: Readonly<Record<Count, string>> = {
  steps: "steps",
  milliseconds: "milliseconds of simulated time",
  interrupts: "interrupts",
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

export function renderStatistics(stats: AnyStatistics): string {
  const number = (count: number): string => count.toLocaleString("en-US");
  const row = (count: number | undefined, label: string): string =>
    count === undefined ? "" : `${number(count).padStart(15)}  ${printable(label)}\n`;
  return [
    ...(Object.keys(LABELS) as Count[]).map((key) => row(stats[key], LABELS[key])),
    ...Object.entries(stats.unix ?? {}).map(([name, count]) => row(count, `vmstat ${name}`)),
    ...(stats.stacks ?? []).map(({ pid, name, size, peak, needed }) => {
      const onRealXinu = needed > peak ? `; real Xinu may need ${number(needed)}` : "";
      return row(peak, `bytes of stack at most, of ${number(size)}, in ${namedPid(pid, name)}${onRealXinu}`);
    }),
    ...(stats.checksOff ?? []).map((check) => `not checked: ${printable(check)}\n`),
  ].join("");
}

export function renderWaiting({ outcome, waiting = [] }: Ending): string {
  if (outcome !== "idle") return "";
  const lines = waiting.map((place) => `  ${printable(place.message + atPlace(place))}\n`);
  return `note: ${GOOD_ENDS.idle}\n${lines.join("")}`;
}

/** A finding is printed when it first happens, so its count has to wait for the end. */
export function renderRepeats(findings: readonly Finding[]): string {
  return findings
    .filter(({ count }) => count > 1)
    .map(
      (finding) =>
        `note: the ${finding.kind}${printable(atPlace(finding))} happened ${counted(finding.count, "time")}\n`,
    )
    .join("");
}
