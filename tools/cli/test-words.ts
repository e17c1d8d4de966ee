// Reads a test's words as the command that it stands for would.

import { existsSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { MIB } from "../../kernel/core/config.ts";
import { readNamedFile } from "../base/files/read.ts";
import type { Keys } from "../base/keys.ts";
import { keysOf } from "../base/keys.ts";
import { commandLine } from "../base/text/shell.ts";
import { UsageError } from "../base/usage-error.ts";
import type { Test } from "../grade/test.ts";
import { DEFAULT_CONFIG } from "../run/defaults.ts";
import { flagFor } from "../run/ranges.ts";
import type { ReportingFlags } from "./reporting-flags.ts";

/** What a test may print, unless its flags say otherwise. */
export const MOST_OUTPUT = 4 * MIB;

/** The flags of `run` and `boot` that bear on a verdict. The others write files or commentary. */
const TEST_FLAGS = new Set([
  ...Object.keys(DEFAULT_CONFIG),
  ...["check", "stopOnError", "errorOnLeak", "O", "D", "I", "cc", "course", "portable", "file"],
]);

/** Parses a test's words with the flags of a command, and refuses those flags that have no use in a test. */
export function parseWords<Flags extends ReportingFlags>(
  addCommand: (program: Command) => Command,
  words: readonly string[],
  argsFile: string,
): { files: string[]; flags: Flags } {
  const silence = (): void => {};
  const program = new Command().exitOverride().configureOutput({ writeOut: silence, writeErr: silence });
  const run = addCommand(program).helpOption(false);
  try {
    run.parse(words, { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    throw new UsageError(`${argsFile}: ${error.message.replace(/^error: /, "")}`);
  }
  const flags = run.opts() as Flags;
  const stray = Object.keys(flags).find((key) => !TEST_FLAGS.has(key));
  if (stray)
    throw new UsageError(`${argsFile}: ${flagFor(stray)} is for ${run.name()}, and has no use in a test`);
  if (flags.errorOnLeak && !flags.check)
    throw new UsageError(`${argsFile}: --error-on-leak needs the checker, so not --no-check`);
  return { files: run.args, flags };
}

/** The command line that repeats one run of a test. */
export function commandFor(
  words: readonly string[],
  test: Test,
  maxSteps: number | undefined,
  seed: number | undefined,
): string {
  const limit = maxSteps === undefined ? [] : ["--max-steps", String(maxSteps)];
  const command = commandLine([
    "xinu-mem",
    ...words,
    ...limit,
    ...(seed === undefined ? [] : ["--timing-seed", String(seed)]),
  ]);
  return existsSync(test.input) ? `${command} < ${commandLine([test.input])}` : command;
}

export function inputOf({ input }: Test): Keys {
  return keysOf(existsSync(input) ? readNamedFile(input) : Buffer.alloc(0));
}
