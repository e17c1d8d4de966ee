import { join } from "node:path";
import { CapturedRun } from "../../../../tools/library/run.ts";
import { loadProgram } from "../../../../tools/load/load.ts";
import { recordPage } from "../../../../tools/views/page/page.ts";
import { ROOT } from "../../../support/command.ts";

export const DEMO = join(ROOT, "examples/page-demo.c");
export const load = (file) => loadProgram([file], {}, () => {});

/** Runs a program, or a TypeScript main. `prepare` is given the run before it starts. */
export function record(program, options = {}, prepare = (_) => {}, title = "test") {
  const run = new CapturedRun(typeof program === "function" ? { main: program } : program, options);
  const end = recordPage(run, title);
  prepare(run);
  const report = run.finish();
  const html = end(report);
  return { run, report, html, data: dataOf(html) };
}

export const dataOf = (html) => JSON.parse(/id="data">(.*?)<\/script>/s.exec(html)[1]);

/** Each step, with the facts of one kind of thing at that step, in address order. */
export function* replay({ steps }, kind) {
  const things = new Map();
  for (const step of steps) {
    for (const key of step.drop) things.delete(key);
    for (const { key, facts } of step.put) if (facts.kind === kind) things.set(key, facts);
    yield [step, [...things.values()].sort((one, other) => one.address - other.address)];
  }
}
