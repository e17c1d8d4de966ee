// The cost of a page fault that evicts a page, writes it back and reads another in.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Report } from "../../tools/run/run.ts";
import { atLeast, atMost, figure, table } from "../markdown.ts";
import type { Bench } from "../measure.ts";
import { outputOf, sourceOf } from "../workloads.ts";

const FRAMES = [100, 1000, 10_000, 100_000];
const PAGES_PER_FRAME = 1.25;
/** Two lengths of run. Their difference leaves out start-up, and the host's first touch of each page. */
const SCALES = [1, 11];
const FEWEST_FAULTS_A_SECOND = 150_000;
/** The cost counts as flat within this ratio to that with the fewest frames. */
const MOST_GROWTH = 1.5;

interface Cost {
  readonly secondsPerFault: number;
  readonly writebacksPerFault: number;
  readonly peakMebibytes: number;
}

export function paging(bench: Bench): string {
  const row = (name: string, cost: Cost, growth: string): string[] => [
    name,
    atLeast(FEWEST_FAULTS_A_SECOND, 1 / cost.secondsPerFault),
    figure(1e6 * cost.secondsPerFault, 2),
    growth,
    figure(cost.writebacksPerFault, 2),
    figure(cost.peakMebibytes),
  ];
  const costs = FRAMES.map((frames) => costWith(bench, frames, ["--no-check"]));
  const growths = costs.map((cost) =>
    atMost(MOST_GROWTH, cost.secondsPerFault / costs[0].secondsPerFault, 2),
  );
  return table(
    ["Frames", "Faults a second", "µs a fault", "Against 100 frames", "Write-backs a fault", "Peak MiB"],
    [
      ...costs.map((cost, index) => row(figure(FRAMES[index]), cost, growths[index])),
      row("1,000, checked", costWith(bench, 1000, []), ""),
    ],
  );
}

function costWith(bench: Bench, frames: number, flags: readonly string[]): Cost {
  const pages = frames * PAGES_PER_FRAME;
  const machine = [`--frames=${frames}`, `--swap-pages=${pages}`, `-DPAGES=${pages}`, ...flags];
  const reportAt = (scale: number): string => join(bench.scratch, `report-${scale}.json`);
  const [short, long] = bench.measure(
    SCALES.map((scale) =>
      bench.xinuMem(
        ["run", sourceOf("paging"), ...machine, `-DSCALE=${scale}`, "--report", reportAt(scale)],
        outputOf("paging"),
      ),
    ),
  );
  const [few, many] = SCALES.map(
    (scale) => (JSON.parse(readFileSync(reportAt(scale), "utf8")) as Report).stats,
  );
  const faults = many.faults - few.faults;
  return {
    secondsPerFault: (long.seconds - short.seconds) / faults,
    writebacksPerFault: (many.writebacks - few.writebacks) / faults,
    peakMebibytes: long.peakMebibytes,
  };
}
