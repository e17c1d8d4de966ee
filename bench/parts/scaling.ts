// Five of the workloads at their usual length and at ten times that, with the checker.
import { atMost, figure, table } from "../markdown.ts";
import type { Bench } from "../measure.ts";
import { outputOf, sourceOf } from "../workloads.ts";

const SCALE = 10;
/** Two runs' peaks differ by nearly this much through garbage collection alone. */
const MOST_MEMORY_GROWTH = 1.1;

export function scaling(bench: Bench): string {
  const rows = ["sieve", "calls", "heap", "pool", "paging"].map((name) => {
    const run = ["run", sourceOf(name), "--max-steps=0"];
    const trials = [bench.xinuMem(run, outputOf(name)), bench.xinuMem([...run, `-DSCALE=${SCALE}`])];
    const [short, long] = bench.measure(trials, 1);
    return [
      `\`${name}.c\``,
      atMost(SCALE, long.seconds / short.seconds, 1),
      figure(short.peakMebibytes),
      figure(long.peakMebibytes),
      atMost(MOST_MEMORY_GROWTH, long.peakMebibytes / short.peakMebibytes, 2),
    ];
  });
  return table(["Program", "Growth in time", "Peak MiB", "At ten times", "Growth in memory"], rows);
}
