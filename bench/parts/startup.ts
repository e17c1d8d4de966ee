// From a changed C file to its output, against Node doing nothing.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { atMost, figure, table } from "../markdown.ts";
import { type Bench, COMMAND, median, timed } from "../measure.ts";

const TARGET = 3;
const PAIRS = 11;

export function startup(bench: Bench): string {
  const rows = [[], ["--no-check"], ["--unix"]].map((flags) => [
    `\`${["run", ...flags].join(" ")}\``,
    ...compare(bench, flags, process.env),
  ]);
  // Node reads these certificates as it starts, which flatters the ratio.
  const { NODE_EXTRA_CA_CERTS, ...without } = process.env;
  if (NODE_EXTRA_CA_CERTS)
    rows.push(["`run`, with `NODE_EXTRA_CA_CERTS` unset", ...compare(bench, [], without)]);
  return table(["Command", "ms", "`node -e 0`, ms", "Ratio"], rows);
}

function compare(bench: Bench, flags: readonly string[], env: NodeJS.ProcessEnv): string[] {
  const file = join(bench.scratch, "changed.c");
  const timePair = (edit: number): { ours: number; bare: number } => {
    writeFileSync(
      file,
      `#include <xinu.h>\nprocess main(void) { kprintf("edit %d\\n", ${edit}); return OK; }\n`,
    );
    const bare = timed(process.execPath, ["-e", "0"], { env });
    const ours = timed(process.execPath, [COMMAND, "run", file, ...flags], { env });
    if (!ours.stdout.startsWith(`edit ${edit}\n`)) throw new Error(`edit ${edit} printed:\n${ours.stdout}`);
    return { ours: ours.seconds, bare: bare.seconds };
  };
  // The first run fills the cache.
  timePair(-1);
  const pairs = Array.from({ length: Math.max(PAIRS, bench.runs ?? 0) }, (_, edit) => timePair(edit));
  return [
    figure(1000 * median(pairs.map(({ ours }) => ours))),
    figure(1000 * median(pairs.map(({ bare }) => bare))),
    atMost(TARGET, median(pairs.map(({ ours, bare }) => ours / bare)), 2),
  ];
}
