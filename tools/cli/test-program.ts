// Makes a test's program ready to run, as `run` would with the same flags.
import { Command, CommanderError } from "commander";
import { MIB } from "../../kernel/core/config.ts";
import { isSource } from "../base/files/kinds.ts";
import { commandLine } from "../base/text/shell.ts";
import { UsageError } from "../base/usage-error.ts";
import { readArgs } from "../grade/args-file.ts";
import type { Runner, Trial } from "../grade/grade.ts";
import type { Progress } from "../grade/pool.ts";
import type { Test, TestSettings } from "../grade/test.ts";
import { DEFAULT_CONFIG } from "../run/defaults.ts";
import { flagFor } from "../run/ranges.ts";
import { Run } from "../run/run.ts";
import { addRunCommand, type RunFlags } from "./run-flags.ts";
import { setUpRun } from "./run-setup.ts";

const MOST_OUTPUT = 4 * MIB;
/** The flags of `run` that bear on a verdict. The others write files or commentary. */
const TEST_FLAGS = new Set([
  ...Object.keys(DEFAULT_CONFIG),
  ...["check", "stopOnError", "errorOnLeak", "O", "D", "I", "cc", "course", "portable", "file"],
]);

/** `announce` is told whenever the user's code is about to be compiled, loaded or run. */
export async function prepare(
  test: Test,
  settings: TestSettings,
  announce: (progress: Progress) => void,
): Promise<Runner> {
  const words = [test.program, ...(settings.with ?? []), ...readArgs(test.args)];
  const { files, flags } = parseRun(words, test.args);
  const { maxSteps = settings.maxSteps, maxOutput = MOST_OUTPUT } = flags;
  const commandFor = (seed?: number): string =>
    commandLine([
      ...["xinu-mem", "run", ...words],
      ...(flags.maxSteps === undefined ? ["--max-steps", String(maxSteps)] : []),
      ...(seed === undefined ? [] : ["--timing-seed", String(seed)]),
    ]);

  announce({ running: commandFor() });
  const { config, profile, makePolicy, load } = await setUpRun(files, { ...flags, maxSteps, maxOutput });
  if (files.every(isSource)) announce({ compiling: true });
  const first = await load(() => {});

  return async (seed): Promise<Trial> => {
    const command = commandFor(seed);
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
        ownPolicy: makePolicy?.(),
        output: (bytes): void => void chunks.push(Buffer.from(bytes)),
      },
    ).finish();
    return { command, report, output: Buffer.concat(chunks) };
  };
}

/** Parses a test's words with the flags of `run`, and refuses those flags that have no use in a test. */
function parseRun(words: readonly string[], argsFile: string): { files: string[]; flags: RunFlags } {
  const silence = (): void => {};
  const program = new Command().exitOverride().configureOutput({ writeOut: silence, writeErr: silence });
  const run = addRunCommand(program).helpOption(false);
  try {
    run.parse(words, { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    throw new UsageError(`${argsFile}: ${error.message.replace(/^error: /, "")}`);
  }
  const flags = run.opts<RunFlags>();
  const stray = Object.keys(flags).find((key) => !TEST_FLAGS.has(key));
  if (stray) throw new UsageError(`${argsFile}: ${flagFor(stray)} is for run, and has no use in a test`);
  if (flags.errorOnLeak && !flags.check)
    throw new UsageError(`${argsFile}: --error-on-leak needs the checker, so not --no-check`);
  return { files: run.args, flags };
}
