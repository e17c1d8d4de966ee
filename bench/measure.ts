// Times whole commands. Those that are compared run in turn, since a machine's speed drifts.
import { type SpawnSyncReturns, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";

export const COMMAND = "dist/xinu-mem.cjs";

export interface Sample {
  readonly seconds: number;
  /** NaN for a peer. */
  readonly peakMebibytes: number;
}

/** Runs a command once, and throws if it does not do what it should. */
export type Trial = () => Sample;

/** Stands in for a peer that is missing. */
export const NOT_RUN: Trial = (): Sample => ({ seconds: Number.NaN, peakMebibytes: Number.NaN });

/** Has Node report its own peak memory, in KiB, on descriptor 3. */
const REPORT_MEMORY = `process.on("exit", () => require("fs").writeSync(3, String(process.resourceUsage().maxRSS)));`;

export class Bench {
  private readonly preload: string;

  /** `runs` overrides each part's own number. */
  constructor(
    readonly scratch: string,
    readonly runs: number | undefined,
  ) {
    this.preload = join(scratch, "report-memory.cjs");
    writeFileSync(this.preload, REPORT_MEMORY);
  }

  /** A trial of the built command. */
  xinuMem(args: readonly string[], expected?: string): Trial {
    return (): Sample => {
      const { seconds, stdout, output } = timed(process.execPath, ["-r", this.preload, COMMAND, ...args]);
      if (expected !== undefined && stdout !== expected)
        throw new Error(`xinu-mem ${args.join(" ")} printed:\n${stdout}`);
      return { seconds, peakMebibytes: Number(output[3]) / 1024 };
    };
  }

  /** Runs the trials in turn, several times over. Gives each one's median time and highest peak. */
  measure(trials: readonly Trial[], runs = 3): Sample[] {
    const rounds = Array.from({ length: this.runs ?? runs }, (): Sample[] => trials.map((trial) => trial()));
    return trials.map((_, index) => ({
      seconds: median(rounds.map((round) => round[index].seconds)),
      peakMebibytes: Math.max(...rounds.map((round) => round[index].peakMebibytes)),
    }));
  }
}

/** A trial of another program, which must print `expected` and end with `status`. */
export function peerTrial(program: string, args: readonly string[], expected: string, status = 0): Trial {
  return (): Sample => {
    const { seconds, stdout } = timed(program, args, { status });
    if (stdout !== expected) throw new Error(`${program} ${args.join(" ")} printed:\n${stdout}`);
    return { seconds, peakMebibytes: Number.NaN };
  };
}

/** Runs a program to its end, which must be with `status`. */
export function timed(
  program: string,
  args: readonly string[],
  { status = 0, env = process.env }: { status?: number; env?: NodeJS.ProcessEnv } = {},
): SpawnSyncReturns<string> & { seconds: number } {
  const start = performance.now();
  const result = spawnSync(program, args, {
    encoding: "utf8",
    env,
    stdio: ["ignore", "pipe", "pipe", "pipe"],
  });
  const seconds = (performance.now() - start) / 1000;
  if (result.status !== status)
    throw new Error(`${program} ${args.join(" ")} failed:\n${result.error ?? result.stderr}`);
  return { ...result, seconds };
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** Leaves out the values that were not measured, and gives NaN if none was. */
export function geometricMean(values: readonly number[]): number {
  const measured = values.filter((value) => !Number.isNaN(value));
  return Math.exp(measured.reduce((sum, value) => sum + Math.log(value), 0) / measured.length);
}
