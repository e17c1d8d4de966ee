// The four workloads, with and without the checker.
import { atMost, figure, table } from "../markdown.ts";
import type { Bench } from "../measure.ts";
import { MOST_MEBIBYTES, outputOf, sourceOf } from "../workloads.ts";

/** In units. `real` is what real Xinu took under QEMU 7.2, and the target with the checker. */
const WORKLOADS = [
  { name: "sieve", real: 7.9, target: 3.9 },
  { name: "calls", real: 5.0, target: 2.5 },
  { name: "heap", real: 10.4, target: 3.4 },
  { name: "pool", real: 3.3, target: 1.6 },
];

export function programs(bench: Bench): string {
  const rows = WORKLOADS.map(({ name, real, target }) => {
    const [unchecked, checked] = bench.measure([
      bench.xinuMem(["run", sourceOf(name), "--no-check"], outputOf(name)),
      bench.xinuMem(["run", sourceOf(name)], outputOf(name)),
    ]);
    return [
      `\`${name}.c\``,
      atMost(target, unchecked.units, 2),
      atMost(real, checked.units, 2),
      figure(real / unchecked.units, 1),
      atMost(MOST_MEBIBYTES, Math.max(unchecked.peakMebibytes, checked.peakMebibytes)),
    ];
  });
  return table(
    ["Program", "Units, `--no-check`", "Units, checked", "`--no-check`, times real Xinu's speed", "Peak MiB"],
    rows,
  );
}
