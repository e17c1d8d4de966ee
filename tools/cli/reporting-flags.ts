// The flags that `run` and `boot` share.

import type { Command } from "commander";
import { MIB } from "../../kernel/core/config.ts";
import { DEFAULT_CONFIG as DEFAULTS } from "../run/defaults.ts";
import type { CheckOptions } from "../run/supervised-run.ts";
import { parseBytes, parseNumber } from "./values.ts";

export interface ReportingFlags extends CheckOptions {
  readonly strace?: boolean;
  readonly explain?: boolean;
  readonly stats?: boolean;
  readonly report?: string;
  readonly dump?: string;
  readonly traceOut?: string;
  readonly gdb?: number;
}

export function addReportingFlags(command: Command): Command {
  return command
    .optionsGroup("Reporting:")
    .option("--no-check", "do not look for memory bugs")
    .option("--stop-on-error", "end the run at the first error that is found")
    .option("--error-on-leak", "treat a leak as an error, and not a warning")
    .option("--strace", "list each kernel call, with its result and any known reason for a SYSERR")
    .option("--explain", "describe each wait on a semaphore, each page fault and each move of the clock")
    .option("--stats", "print the statistics at the end")
    .option(
      "--report <file>",
      "write the outcome, findings and statistics (.json), or a page to step through (.html)",
    )
    .option("--dump <file>", "save the machine at its first fault or at the end, and at each memdump call")
    .option("--trace-out <file>", "write the references to paged memory, for replay")
    .option("--gdb <port>", "wait for gdb on this port of 127.0.0.1, or with 0 on any free one", parseNumber);
}

/** The first of them joins whichever group of flags came last. */
export function addTimingFlags(command: Command, maxSteps: number = DEFAULTS.maxSteps): Command {
  return command
    .option("--timing-seed <n>", "vary where the timer preempts (default: 0, a regular timer)", parseNumber)

    .optionsGroup("Limits, where 0 is none:")
    .option(
      "--max-steps <n>",
      `stop after this many instructions' worth of work (default: ${maxSteps.toExponential().replace("+", "")})`,
      parseNumber,
    )
    .option(
      "--max-output <size>",
      `stop after this much output (default: ${DEFAULTS.maxOutput / MIB}M)`,
      parseBytes,
    );
}
