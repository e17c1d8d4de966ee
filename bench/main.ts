// `make bench`, or `make bench ONLY="startup paging" RUNS=5`, or `make bench ONLY=grid`, or
// `make bench ONLY="boot grid"`. It prints Markdown.
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { Bench, timed } from "./measure.ts";
import { boot } from "./parts/boot.ts";
import { frames } from "./parts/frames.ts";
import { overhead } from "./parts/overhead.ts";
import { paging } from "./parts/paging.ts";
import { programs } from "./parts/programs.ts";
import { policies, replay } from "./parts/replay.ts";
import { scaling } from "./parts/scaling.ts";
import { startup } from "./parts/startup.ts";
import { PROGRAMS } from "./workloads.ts";

const PARTS = { startup, programs, boot, overhead, frames, paging, scaling, replay, policies };

const { values, positionals } = parseArgs({ options: { runs: { type: "string" } }, allowPositionals: true });
const names = positionals.flatMap((list) => list.split(","));
const choices = [...Object.keys(PARTS), ...PROGRAMS];
if (!names.every((name) => choices.includes(name)) || !/^[1-9]\d*$/.test(values.runs ?? "1")) {
  console.error(`ONLY takes any of ${choices.join(", ")}, and RUNS a number from 1 up.`);
  process.exit(2);
}

const scratch = mkdtempSync(join(tmpdir(), "xinu-mem-bench-"));
try {
  const bench = new Bench(scratch, values.runs === undefined ? undefined : Number(values.runs));
  const workloads = PROGRAMS.filter((workload) => names.includes(workload));
  if (workloads.length > 0 && !names.includes("boot")) console.log(`${programs(bench, workloads)}\n`);
  const parts = workloads.length > 0 ? { ...PARTS, boot: (): string => boot(bench, workloads) } : PARTS;
  for (const [name, part] of Object.entries(parts))
    if (names.length === 0 || names.includes(name)) console.log(`## ${name}\n\n${part(bench)}\n`);

  const gcc = timed("gcc", ["-dumpfullversion"]).stdout.trim();
  console.log(`${cpus().length} cores of ${cpus()[0]?.model}, Node ${process.versions.node}, gcc ${gcc}.`);
} finally {
  rmSync(scratch, { recursive: true });
}
