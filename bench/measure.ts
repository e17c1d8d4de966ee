// Times whole commands against a unit of work, run just before them, since a machine's speed drifts.
import { execFileSync, type SpawnSyncReturns, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";

export const COMMAND = "dist/xinu-mem.cjs";

interface Sample {
  readonly seconds: number;
  /** Only for xinu-mem. */
  readonly peakMebibytes: number;
}

interface Measurement extends Sample {
  /** The command's time over the unit's. */
  readonly units: number;
}

/** Runs a command once, and throws if it does not do what it should. */
export type Trial = () => Sample;

/** Has Node report its own peak memory, in KiB, on descriptor 3. */
const REPORT_MEMORY = `process.on("exit", () => require("fs").writeSync(3, String(process.resourceUsage().maxRSS)));`;

export class Bench {
  /** Every time that the unit has taken. */
  readonly unitSeconds: number[] = [];
  private readonly unit: string;
  private readonly preload: string;

  /** The unit is the sieve workload, compiled for the host by gcc -O0. `runs` overrides each part's own number. */
  constructor(
    readonly scratch: string,
    readonly runs: number | undefined,
  ) {
    this.unit = join(scratch, "unit");
    this.preload = join(scratch, "report-memory.cjs");
    writeFileSync(this.preload, REPORT_MEMORY);
    execFileSync("gcc", ["-O0", "-Ibench/peers", "bench/workloads/sieve.c", "-o", this.unit]);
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

  /** Runs the unit and then each trial, several times over. Gives each one's median time and highest peak. */
  measure(trials: readonly Trial[], runs = 3): Measurement[] {
    const rounds = Array.from({ length: this.runs ?? runs }, (): Measurement[] => {
      const unit = timed(this.unit, []).seconds;
      this.unitSeconds.push(unit);
      return trials.map((trial) => trial()).map((sample) => ({ ...sample, units: sample.seconds / unit }));
    });
    return trials.map((_, index) => ({
      seconds: median(rounds.map((round) => round[index].seconds)),
      units: median(rounds.map((round) => round[index].units)),
      peakMebibytes: Math.max(...rounds.map((round) => round[index].peakMebibytes)),
    }));
  }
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
