import { readdirSync, readFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { planFrom } from "../tools/cli/replay-plan.ts";
import { FORMAT_NAMES } from "../tools/replay/input/format-names.ts";
import { openTrace } from "../tools/replay/input/open-trace.ts";
import { chartPage } from "../tools/replay/output/chart.ts";
import { describeConventions } from "../tools/replay/output/conventions.ts";
import { csvOf } from "../tools/replay/output/csv.ts";
import { showResults } from "../tools/replay/output/text.ts";
import { replay } from "../tools/replay/replay.ts";
import { recordTrace } from "../tools/run/trace-out.ts";
import { CallWriter } from "./call-writer.ts";
import { hostFor, withBodies } from "./host.ts";
import { startRun } from "./machine.ts";
import { mutated, withOtherNumbers } from "./mutate.ts";
import type { Random } from "./random.ts";
import { withFile } from "./scratch.ts";

const FOLDER = new URL("../test/tools/replay/samples/", import.meta.url);
const SAMPLES = [
  ...readdirSync(new URL("forms", FOLDER)).map((name) => readFileSync(new URL(`forms/${name}`, FOLDER))),
  gunzipSync(readFileSync(new URL("true.lackey.gz", FOLDER))).subarray(0, 4000),
];

const COLUMNS = ["pid,page", "page,count", "op,decimal-address", "address,op", "skip,page"];

/** A damaged trace in any format, replayed and shown in every way. */
export async function traces(random: Random): Promise<string> {
  const { plan, names } = await planFrom(
    random.oneIn(6)
      ? { workingSet: 1 + random.below(50) }
      : {
          policy: [random.pick(["all", "lru", "opt"])],
          frames: [1 + random.below(4), 9],
          steps: random.oneIn(4),
        },
  );
  const format = random.oneIn(5) ? random.pick(FORMAT_NAMES) : undefined;
  const sample = random.oneIn(8) ? await recorded(random) : random.pick(SAMPLES);
  return withFile(damage(random, sample), async (file) => {
    const trace = await openTrace(
      { file },
      {
        format,
        pageSize: random.pick([undefined, undefined, 1, 100, 4096]),
        columns: !format && random.oneIn(5) ? random.pick(COLUMNS).split(",") : undefined,
        skipLines: random.oneIn(8) ? random.below(4) : undefined,
      },
    );
    const result = await replay(trace, plan);
    showResults(result, 80);
    csvOf(result);
    trace.describe();
    trace.doubts();
    chartPage(result, "fuzz", describeConventions(trace, plan, names, result.references));
    return trace.format;
  });
}

function damage(random: Random, sample: Buffer): Uint8Array {
  const cut = (): number => random.below(sample.length);
  return random.pick([
    (): Uint8Array => mutated(random, new Uint8Array(sample)),
    (): Uint8Array => mutated(random, new Uint8Array(gzipSync(sample))),
    (): Uint8Array => Buffer.from(withOtherNumbers(random, sample.toString("latin1")), "latin1"),
    (): Uint8Array =>
      Buffer.concat([sample.subarray(0, cut()), random.pick([sample, ...SAMPLES]).subarray(cut())]),
    // One short piece, over and over, finds a pattern that backtracks or a line that grows without bound.
    (): Uint8Array => {
      const at = cut();
      const repeated = Buffer.alloc(
        random.pick([100, 70_000]),
        sample.subarray(at, at + 1 + random.below(3)),
      );
      return Buffer.concat([sample.subarray(0, at), repeated, sample.subarray(at)]);
    },
  ])();
}

/** What --trace-out writes. */
async function recorded(random: Random): Promise<Buffer> {
  const host = await hostFor("unix");
  const run = startRun(random, withBodies(host, new CallWriter(random, host).bodies()), host.profile);
  const parts: Buffer[] = [];
  const flush = recordTrace(run, (text) => parts.push(Buffer.from(text)));
  run.finish();
  flush();
  return Buffer.concat(parts);
}
