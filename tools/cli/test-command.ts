import { availableParallelism } from "node:os";
import { readNamedFile } from "../base/files/read.ts";
import { UsageError } from "../base/usage-error.ts";
import { findTests } from "../grade/find-tests.ts";
import { FORMATS } from "../grade/formats.ts";
import { runInWorkers } from "../grade/pool.ts";
import type { Result, TestSettings } from "../grade/test.ts";
import { BAD_USAGE, writeOut } from "./streams.ts";

interface TestFlags extends TestSettings {
  readonly format: keyof typeof FORMATS;
  readonly jobs?: number;
}

/** The build puts the bundle of test-worker.ts beside this command's own. */
const WORKER = new URL("test-worker.js", import.meta.url);

/** Returns the exit status. */
export async function testCommand(paths: readonly string[], flags: TestFlags): Promise<number> {
  for (const file of flags.with ?? []) readNamedFile(file);
  const tests = findTests(paths, flags);
  if (tests.length === 0) throw new UsageError(`there is no C or TypeScript program in ${paths.join(", ")}`);

  const format = FORMATS[flags.format];
  const results: Result[] = [];
  writeOut(format.start(tests.length));
  for (const pending of runInWorkers(WORKER, tests, flags, flags.jobs ?? availableParallelism())) {
    const result = await pending;
    writeOut(format.result(result, results.push(result)));
  }
  writeOut(format.end(results));

  if (results.every(({ verdict }) => verdict === "skipped"))
    throw new UsageError("nothing was tested: no program has a .out file");
  if (results.some(({ verdict }) => verdict === "broken")) return BAD_USAGE;
  return results.some(({ verdict }) => verdict === "failed") ? 1 : 0;
}
