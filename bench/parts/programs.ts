// Each workload on QEMU, under Valgrind, and on xinu-mem without and with the checker, in turn.
import { findProgram } from "../../tools/compile/find-program.ts";
import { atLeast, atMost, figure, table } from "../markdown.ts";
import { type Bench, geometricMean, NOT_RUN, type Trial } from "../measure.ts";
import { noticeOf, type Peer } from "../peers/peer.ts";
import { QEMU } from "../peers/qemu.ts";
import { VALGRIND } from "../peers/valgrind.ts";
import {
  LEAST_MEAN_CHECKED_OVER_QEMU,
  LEAST_MEAN_UNCHECKED_OVER_QEMU,
  MOST_CHECKER_COST,
  MOST_MEBIBYTES,
} from "../targets.ts";
import { outputOf, PROGRAMS, sourceOf } from "../workloads.ts";

/** These two are multiples of a peer's speed. */
const LEAST_CHECKED_OVER_QEMU = 0.5;
const LEAST_CHECKED_OVER_VALGRIND = 1;

const HEADINGS = [
  "Program",
  "QEMU, s",
  "`--no-check`, times QEMU's speed",
  "Checked, times QEMU's speed",
  "Checked, times Valgrind's speed",
  "Checked time over `--no-check`",
  "Peak MiB",
];

/** The times are in seconds, and NaN where a peer did not run. */
interface Result {
  readonly workload: string;
  readonly qemu: number;
  readonly valgrind: number;
  readonly unchecked: number;
  readonly checked: number;
  readonly peakMebibytes: number;
}

export function programs(bench: Bench, workloads: readonly string[] = PROGRAMS): string {
  const results = workloads.map((workload) => measure(bench, workload));
  const rows = results.map(rowOf);
  // The targets for the means are for the whole set.
  if (PROGRAMS.every((workload) => workloads.includes(workload))) rows.push(rowOfMeans(results));
  return `${table(HEADINGS, rows)}\n\n${[QEMU, VALGRIND].map(noticeOf).join("\n")}`;
}

function measure(bench: Bench, workload: string): Result {
  const trialOn = (peer: Peer): Trial =>
    findProgram(peer.command) ? (peer.build(workload, bench.scratch) ?? NOT_RUN) : NOT_RUN;
  const [qemu, unchecked, checked, valgrind] = bench.measure([
    trialOn(QEMU),
    bench.xinuMem(["run", sourceOf(workload), "--no-check"], outputOf(workload)),
    bench.xinuMem(["run", sourceOf(workload)], outputOf(workload)),
    trialOn(VALGRIND),
  ]);
  return {
    workload,
    qemu: qemu.seconds,
    valgrind: valgrind.seconds,
    unchecked: unchecked.seconds,
    checked: checked.seconds,
    peakMebibytes: Math.max(unchecked.peakMebibytes, checked.peakMebibytes),
  };
}

function rowOf({ workload, qemu, valgrind, unchecked, checked, peakMebibytes }: Result): string[] {
  return [
    `\`${workload}.c\``,
    figure(qemu, 2),
    figure(qemu / unchecked, 2),
    atLeast(LEAST_CHECKED_OVER_QEMU, qemu / checked, 2),
    atLeast(LEAST_CHECKED_OVER_VALGRIND, valgrind / checked, 2),
    atMost(MOST_CHECKER_COST, checked / unchecked, 2),
    atMost(MOST_MEBIBYTES, peakMebibytes),
  ];
}

function rowOfMeans(results: readonly Result[]): string[] {
  const mean = (ratioOf: (result: Result) => number): number => geometricMean(results.map(ratioOf));
  return [
    "Geometric mean",
    "",
    atLeast(
      LEAST_MEAN_UNCHECKED_OVER_QEMU,
      mean(({ qemu, unchecked }) => qemu / unchecked),
      2,
    ),
    atLeast(
      LEAST_MEAN_CHECKED_OVER_QEMU,
      mean(({ qemu, checked }) => qemu / checked),
      2,
    ),
    figure(
      mean(({ valgrind, checked }) => valgrind / checked),
      2,
    ),
    figure(
      mean(({ checked, unchecked }) => checked / unchecked),
      2,
    ),
    "",
  ];
}
