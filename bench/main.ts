// `make bench`, or `make bench ONLY="startup paging" RUNS=5`. It prints Markdown.
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { figure } from "./markdown.ts";
import { Bench, median, timed } from "./measure.ts";
import { paging } from "./parts/paging.ts";
import { programs } from "./parts/programs.ts";
import { qemu } from "./parts/qemu.ts";
import { policies, replay } from "./parts/replay.ts";
import { scaling } from "./parts/scaling.ts";
import { startup } from "./parts/startup.ts";

const PARTS = { startup, programs, qemu, paging, scaling, replay, policies };

const { values, positionals } = parseArgs({ options: { runs: { type: "string" } }, allowPositionals: true });
const names = positionals.flatMap((list) => list.split(","));
if (!names.every((name) => Object.hasOwn(PARTS, name)) || !/^[1-9]\d*$/.test(values.runs ?? "1")) {
  console.error(`ONLY takes any of ${Object.keys(PARTS).join(", ")}, and RUNS a number from 1 up.`);
  process.exit(2);
}

const scratch = mkdtempSync(join(tmpdir(), "xinu-mem-bench-"));
try {
  const bench = new Bench(scratch, values.runs === undefined ? undefined : Number(values.runs));
  for (const [name, part] of Object.entries(PARTS))
    if (names.length === 0 || names.includes(name)) console.log(`## ${name}\n\n${part(bench)}\n`);

  const gcc = timed("gcc", ["-dumpfullversion"]).stdout.trim();
  console.log(`${cpus().length} cores of ${cpus()[0]?.model}, Node ${process.versions.node}, gcc ${gcc}.`);
  if (bench.unitSeconds.length > 0) console.log(`The unit took ${figure(median(bench.unitSeconds), 2)} s.`);
} finally {
  rmSync(scratch, { recursive: true });
}
