// The checker's cost where no peer can follow: on private heaps, and with --unix.
import { atMost, figure, table } from "../markdown.ts";
import type { Bench } from "../measure.ts";
import { MOST_CHECKER_COST, MOST_MEBIBYTES } from "../targets.ts";
import { outputOf, sourceOf } from "../workloads.ts";

const RUNS: readonly (readonly [workload: string, ...flags: string[]])[] = [
  ["table", "-DPRIVATE_HEAP"],
  ["grid", "-DPRIVATE_HEAP"],
  ["paging", "-DSCALE=5"],
  ["table", "-DPRIVATE_HEAP", "--unix"],
  ["tree", "--unix"],
  ["sort", "--unix"],
];

export function overhead(bench: Bench): string {
  const rows = RUNS.map(([workload, ...flags]) => {
    const run = ["run", sourceOf(workload), ...flags];
    const [unchecked, checked] = bench.measure([
      bench.xinuMem([...run, "--no-check"], outputOf(workload)),
      bench.xinuMem(run, outputOf(workload)),
    ]);
    return [
      `\`${workload}.c ${flags.join(" ")}\``,
      figure(unchecked.seconds, 2),
      atMost(MOST_CHECKER_COST, checked.seconds / unchecked.seconds, 2),
      atMost(MOST_MEBIBYTES, Math.max(unchecked.peakMebibytes, checked.peakMebibytes)),
    ];
  });
  return table(["Run", "`--no-check`, s", "Checked time over `--no-check`", "Peak MiB"], rows);
}
