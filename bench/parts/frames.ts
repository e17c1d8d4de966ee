// The peak memory of a program that touches few pages, as the machine's frames grow.
import { atMost, figure, table } from "../markdown.ts";
import type { Bench } from "../measure.ts";
import { outputOf, sourceOf } from "../workloads.ts";

const FRAMES = [2048, 262_144];
const SMALL_RUN = ["run", sourceOf("paging"), "-DPAGES=16", "-DSCALE=0"];
/** The growth with the checker may pass that without by this much, since each is the difference of two noisy peaks. */
const ALLOWANCE_MEBIBYTES = 5;

export function frames(bench: Bench): string {
  const peaksWith = (flags: readonly string[]): number[] =>
    bench
      .measure(
        FRAMES.map((count) =>
          bench.xinuMem([...SMALL_RUN, `--frames=${count}`, ...flags], outputOf("paging")),
        ),
      )
      .map(({ peakMebibytes }) => peakMebibytes);
  const growthOf = ([few, many]: readonly number[]): number => many - few;
  const unchecked = peaksWith(["--no-check"]);
  const checked = peaksWith([]);
  const mostGrowth = Math.round(growthOf(unchecked)) + ALLOWANCE_MEBIBYTES;
  return table(
    ["Run", ...FRAMES.map((count) => `Peak MiB, ${figure(count)} frames`), "Growth, MiB"],
    [
      ["`--no-check`", ...unchecked.map((peak) => figure(peak)), figure(growthOf(unchecked))],
      ["Checked", ...checked.map((peak) => figure(peak)), atMost(mostGrowth, growthOf(checked))],
    ],
  );
}
