// Trace replay against Node reading the same file: each format with one policy, and each policy with one format.
import { join } from "node:path";
import { POLICIES } from "../../kernel/paging/policies/index.ts";
import { figure, table } from "../markdown.ts";
import type { Bench } from "../measure.ts";
import { reader } from "../peers/reader.ts";
import { type TraceFormat, writeTrace } from "../traces.ts";

const REFERENCES = 11_000_000;
const FORMATS: readonly TraceFormat[] = ["lackey", "pages", "oracleGeneral"];

export function replay(bench: Bench): string {
  const file = join(bench.scratch, "trace");
  const rows = FORMATS.map((format) => {
    writeTrace(file, format, REFERENCES, 1000);
    const [reading, { seconds, peakMebibytes }] = bench.measure([
      reader(file),
      bench.xinuMem(["replay", file, "--format", format, "--policy", "lru", "--frames", "16"]),
    ]);
    return [format, figure(seconds, 2), figure(seconds / reading.seconds, 1), figure(peakMebibytes)];
  });
  return table(["Format", "Seconds", "Time over the reader's", "Peak MiB"], rows);
}

export function policies(bench: Bench): string {
  const file = join(bench.scratch, "trace");
  writeTrace(file, "lackey", REFERENCES, 400_000);
  const rows = [...POLICIES.map(({ name }) => name), "opt"].map((policy) => {
    const trials = ["16", "100000"].map((frames) =>
      bench.xinuMem(["replay", file, "--policy", policy, "--frames", frames]),
    );
    const [reading, ...results] = bench.measure([reader(file), ...trials], 1);
    return [
      `\`${policy}\``,
      ...results.map(({ seconds }) => figure(seconds / reading.seconds, 1)),
      figure(Math.max(...results.map(({ peakMebibytes }) => peakMebibytes))),
    ];
  });
  return table(["Policy", "Time over the reader's, 16 frames", "100,000 frames", "Peak MiB"], rows);
}
