// Makes a test's program ready to run, as `run` would with the same flags.

import { isSource } from "../base/files/kinds.ts";
import { readArgs } from "../grade/args-file.ts";
import type { Runner, Trial } from "../grade/grade.ts";
import type { Progress } from "../grade/pool.ts";
import type { Test, TestSettings } from "../grade/test.ts";
import { Run } from "../run/run.ts";
import { addRunCommand, type RunFlags } from "./run-flags.ts";
import { setUpRun } from "./run-setup.ts";
import { commandFor, inputOf, MOST_OUTPUT, parseWords } from "./test-words.ts";

/** `announce` is told whenever the user's code is about to be compiled, loaded or run. */
export async function prepareProgram(
  test: Test,
  settings: TestSettings,
  announce: (progress: Progress) => void,
): Promise<Runner> {
  const words = [test.program, ...(settings.with ?? []), ...readArgs(test.args)];
  const { files, flags } = parseWords<RunFlags>(addRunCommand, words, test.args);
  const { maxSteps = settings.maxSteps, maxOutput = MOST_OUTPUT } = flags;
  const repeat = (seed?: number): string =>
    commandFor(["run", ...words], test, flags.maxSteps === undefined ? maxSteps : undefined, seed);
  announce({ running: repeat() });
  const { config, profile, makePolicy, load } = await setUpRun(files, { ...flags, maxSteps, maxOutput });
  if (files.every(isSource)) announce({ compiling: true });
  const first = await load(() => {});

  return async (seed): Promise<Trial> => {
    const command = repeat(seed);
    announce({ running: command });
    // A TypeScript program keeps its variables outside the machine, so each run needs a fresh copy.
    const program = first.code || seed === undefined ? first : await load(() => {});
    const chunks: Buffer[] = [];
    const report = new Run(
      program,
      { ...config, timingSeed: seed ?? config.timingSeed },
      {
        ...flags,
        profile,
        keys: inputOf(test),
        ownPolicy: makePolicy?.(),
        output: (bytes): void => void chunks.push(Buffer.from(bytes)),
      },
    ).finish();
    return { command, report, output: Buffer.concat(chunks) };
  };
}
