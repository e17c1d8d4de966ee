// Trace replay: each format with one policy, and each policy with one format.
import { join } from "node:path";
import { POLICIES } from "../../kernel/paging/policies/index.ts";
import { atMost, figure, table } from "../markdown.ts";
import type { Bench } from "../measure.ts";
import { type TraceFormat, writeTrace } from "../traces.ts";

const REFERENCES = 11_000_000;
const MOST_UNITS = 2.5;
const FORMATS: readonly TraceFormat[] = ["lackey", "pages", "oracleGeneral"];

export function replay(bench: Bench): string {
  const file = join(bench.scratch, "trace");
  const rows = FORMATS.map((format) => {
    writeTrace(file, format, REFERENCES, 1000);
    const [{ units, peakMebibytes }] = bench.measure([
      bench.xinuMem(["replay", file, "--format", format, "--policy", "lru", "--frames", "16"]),
    ]);
    return [format, atMost(MOST_UNITS, units, 2), figure(peakMebibytes)];
  });
  return table(["Format", "Units", "Peak MiB"], rows);
}

export function policies(bench: Bench): string {
  const file = join(bench.scratch, "trace");
  writeTrace(file, "lackey", REFERENCES, 400_000);
  const rows = [...POLICIES.map(({ name }) => name), "opt"].map((policy) => {
    const results = bench.measure(
      ["16", "100000"].map((frames) =>
        bench.xinuMem(["replay", file, "--policy", policy, "--frames", frames]),
      ),
      1,
    );
    return [
      `\`${policy}\``,
      ...results.map(({ units }) => atMost(MOST_UNITS, units, 2)),
      figure(Math.max(...results.map(({ peakMebibytes }) => peakMebibytes))),
    ];
  });
  return table(["Policy", "Units, 16 frames", "Units, 100,000 frames", "Peak MiB"], rows);
}
