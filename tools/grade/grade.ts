// The verdict on one test.

import { existsSync } from "node:fs";
import { readNamedFile } from "../base/files/read.ts";
import { writeNamedFile } from "../base/files/write.ts";
import { UsageError } from "../base/usage-error.ts";
import { renderFinding } from "../findings/render.ts";
import type { Ending } from "../watch/watched-run.ts";
import { isGoodEnd } from "../watch/watched-run.ts";
import { diff } from "./diff.ts";
import { noExpectedOutput } from "./find-tests.ts";
import type { Result, Test, TestSettings } from "./test.ts";

const MOST_FINDINGS = 3;

/** One run of a program. */
export interface Trial {
  /** A command line that repeats the run. */
  readonly command: string;
  readonly report: Ending;
  readonly output: Buffer;
}

/** Runs a program once. With no `seed`, it has the timing that the test's own flags give it. */
export type Runner = (seed?: number) => Promise<Trial>;

export async function grade(
  test: Test,
  settings: TestSettings,
  prepare: () => Promise<Runner>,
): Promise<Result> {
  const name = test.program;
  try {
    const saved = existsSync(test.out) ? readNamedFile(test.out) : undefined;
    if (!saved && !settings.update) throw new UsageError(noExpectedOutput(test));
    const run = await prepare();
    const regular = await run();
    const expected = saved && !settings.update ? saved : regular.output;

    for (let seed = 0; seed <= settings.seeds; seed++) {
      const failure = failureOf(seed === 0 ? regular : await run(seed), expected);
      if (!failure) continue;
      const reason = seed === 0 ? failure.reason : `with timing seed ${seed}, ${failure.reason}`;
      return { name, verdict: "failed", reason, details: failure.details };
    }
    if (!settings.update || (saved && diff(saved, expected) === undefined))
      return { name, verdict: "passed" };
    writeNamedFile(test.out, expected);
    return { name, verdict: "updated" };
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return error.message.includes("\n")
      ? { name, verdict: "broken", reason: "it cannot be built", details: error.message }
      : { name, verdict: "broken", reason: error.message };
  }
}

function failureOf(
  { command, report, output }: Trial,
  expected: Buffer,
): { reason: string; details: string } | undefined {
  const errors = report.findings.filter(({ severity }) => severity === "error");
  const difference = diff(expected, output);
  const reasons = [
    ...new Set(errors.map(({ kind }) => kind)),
    ...(errors.length === 0 && !isGoodEnd(report.outcome) ? [report.outcome] : []),
    ...(difference === undefined ? [] : ["the output differs"]),
  ];
  if (reasons.length === 0) return undefined;
  const details = [
    ...errors.slice(0, MOST_FINDINGS).map((finding) => renderFinding(finding, false).trimEnd()),
    ...(errors.length > MOST_FINDINGS ? [`and ${errors.length - MOST_FINDINGS} more, not shown`] : []),
    ...(difference === undefined ? [] : [difference]),
    `to repeat it: ${command}`,
  ];
  return { reason: reasons.join(", "), details: details.join("\n") };
}
