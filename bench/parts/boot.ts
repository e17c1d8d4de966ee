// Each workload as the main of the small kernel. One ELF file runs on QEMU, and under `boot` without and with the checker, in turn.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { CLEAN_END, PagingKernel } from "../../test/paging-kernel/build.ts";
import { QEMU_FLAGS, SmallKernel } from "../../test/small-kernel/build.ts";
import { findProgram } from "../../tools/compile/find-program.ts";
import { atLeast, atMost, figure, table } from "../markdown.ts";
import { type Bench, COMMAND, geometricMean, NOT_RUN, peerTrial, type Sample, timed } from "../measure.ts";
import { noticeOf } from "../peers/peer.ts";
import { QEMU, STATUS_AT_POWEROFF } from "../peers/qemu.ts";
import {
  LEAST_MEAN_CHECKED_OVER_QEMU,
  LEAST_MEAN_UNCHECKED_OVER_QEMU,
  MOST_CHECKER_COST,
} from "../targets.ts";
import { ownOutputOf, PROGRAMS, sourceOf } from "../workloads.ts";

/** Real Xinu is built at -O0. With -g, the checker also follows local variables, which is the most that it does. */
const GCC_FLAGS = ["-O0", "-g"];

/** Enough for the paging kernel's load to take some seconds. */
const PAGING_STEPS = 6000;

const HEADINGS = [
  "Program",
  "QEMU, s",
  "`--no-check`, times QEMU's speed",
  "Checked, times QEMU's speed",
  "Checked time over `--no-check`",
  "Peak MiB",
];

interface Result {
  readonly workload: string;
  readonly qemu: Sample;
  readonly unchecked: Sample;
  readonly checked: Sample;
}

export function boot(bench: Bench, workloads: readonly string[] = PROGRAMS): string {
  const kernel = new SmallKernel(join(bench.scratch, "small-kernel"), GCC_FLAGS);
  const results = workloads.map((workload) => measureWorkload(bench, kernel, workload));
  const rows = results.map((result) => rowOf(result));
  // The targets for the means are for the whole set.
  if (PROGRAMS.every((workload) => workloads.includes(workload)))
    rows.push(rowOfMeans(results), rowOfPaging(bench));
  return `${table(HEADINGS, rows)}\n\n${noticeOf(QEMU)}`;
}

function measureWorkload(bench: Bench, kernel: SmallKernel, workload: string): Result {
  const elf = kernel.link(join(bench.scratch, `boot-${workload}`), {
    "main.c": readFileSync(sourceOf(workload), "utf8"),
  });
  return measure(bench, workload, elf, ownOutputOf(workload));
}

function measure(bench: Bench, workload: string, elf: string, output: string): Result {
  const [qemu, unchecked, checked] = bench.measure([
    findProgram(QEMU.command)
      ? peerTrial(QEMU.command, [...QEMU_FLAGS, elf], output.replaceAll("\n", "\r\n"), STATUS_AT_POWEROFF)
      : NOT_RUN,
    bench.xinuMem(["boot", elf, "--no-check"], output),
    bench.xinuMem(["boot", elf], output),
  ]);
  return { workload, qemu, unchecked, checked };
}

function rowOf({ workload, qemu, unchecked, checked }: Result, mostCost?: number): string[] {
  const cost = checked.seconds / unchecked.seconds;
  return [
    `\`${workload}.c\``,
    figure(qemu.seconds, 2),
    figure(qemu.seconds / unchecked.seconds, 2),
    figure(qemu.seconds / checked.seconds, 2),
    mostCost === undefined ? figure(cost, 2) : atMost(mostCost, cost, 2),
    figure(Math.max(unchecked.peakMebibytes, checked.peakMebibytes)),
  ];
}

/** The paging kernel under its seeded load, which checks its own data. It has no part in the means. */
export function rowOfPaging(bench: Bench): string[] {
  const kernel = new PagingKernel(join(bench.scratch, "paging-kernel"));
  const elf = kernel.link(join(bench.scratch, "boot-paging"), { defines: { STEPS: PAGING_STEPS } });
  const output = timed(process.execPath, [COMMAND, "boot", elf, "--no-check"]).stdout;
  if (!output.endsWith(CLEAN_END)) throw new Error(`the paging kernel printed:\n${output}`);
  return rowOf(measure(bench, "paging-kernel/load", elf, output), MOST_CHECKER_COST);
}

function rowOfMeans(results: readonly Result[]): string[] {
  const mean = (over: "qemu" | "checked", under: "unchecked" | "checked"): number =>
    geometricMean(results.map((result) => result[over].seconds / result[under].seconds));
  return [
    "Geometric mean",
    "",
    atLeast(LEAST_MEAN_UNCHECKED_OVER_QEMU, mean("qemu", "unchecked"), 2),
    atLeast(LEAST_MEAN_CHECKED_OVER_QEMU, mean("qemu", "checked"), 2),
    figure(mean("checked", "unchecked"), 2),
    "",
  ];
}
