import type { Blocking } from "../../kernel/include/types.ts";
import type { Call, Process, Program, System } from "../../kernel/programs/system.ts";
import type { Ram } from "../../machine/ram.ts";
import { writeCore } from "../dump/core/write-core.ts";
import type { Finding } from "../findings/finding.ts";
import type { Statistics } from "../run/statistics.ts";
import { isGoodEnd } from "../watch/watched-run.ts";
import { CapturedRun, type Options, type Result } from "./run.ts";

type Direct<Method> = Method extends (...args: infer Args) => Call<infer Value>
  ? (...args: Args) => Value
  : never;

/**
 * A booted machine, whose main process is you. Each method of `System` is here as a plain function. One
 * that blocks lets the other processes run until it can return, and throws if the machine stops first.
 */
export type Xinu = {
  readonly [Name in Exclude<keyof System, "create" | "vcreate" | "fork">]: Direct<System[Name]>;
} & {
  create<Args extends unknown[]>(
    body: Program<Args>,
    ssize: number,
    priority: number,
    name: string,
    ...args: Args
  ): number;
  vcreate<Args extends unknown[]>(
    body: Program<Args>,
    ssize: number,
    hsize: number,
    priority: number,
    name: string,
    ...args: Args
  ): number;
  fork<Args extends unknown[]>(body: Program<Args>, ...args: Args): number;
  /** Physical memory. Using it takes no time, sets no use bit and is not checked. */
  readonly ram: Pick<
    Ram,
    | "buffer"
    | "bytes"
    | "u8"
    | "u16"
    | "i16"
    | "u32"
    | "i32"
    | "setU8"
    | "setU16"
    | "setI16"
    | "setU32"
    | "setI32"
  >;
  readonly output: string;
  readonly findings: readonly Finding[];
  readonly stats: Statistics;
  /** The machine as it is now, as the contents of a core file. */
  dump(): Uint8Array;
  /** Has main run `program`, if one is given, and end. The machine then runs until it stops. */
  run(program?: Program): Result;
};

/** Boots a machine to call the kernel directly. */
export function boot(options: Options = {}): Xinu {
  const captured = new CapturedRun({ main: idle }, options);
  const { kernel, scripts, findings } = captured;
  let stopped: string | undefined;

  const becomeMain = (body: Program, finish?: () => Blocking<void>): void => {
    if (stopped) throw new Error(stopped);
    kernel.threads[kernel.profile.mainPid] = scripts.thread(body, [], finish);
  };

  const perform = (name: string, args: unknown[]): unknown => {
    let value: unknown;
    let returned = false;
    becomeMain(
      function* (sys): Process {
        value = yield* (sys[name as keyof System] as (...args: unknown[]) => Call<unknown>)(...args);
      },
      function* (): Blocking<void> {
        returned = true;
        yield;
      },
    );
    const report = captured.proceed(() => returned);
    if (!report) return value;
    const cause = isGoodEnd(report.outcome) ? "" : `: ${report.findings.at(-1)?.message}`;
    stopped = `the machine stopped during ${name}, with the outcome "${report.outcome}"${cause}`;
    throw captured.target.thrown ?? new Error(stopped);
  };

  const calls = Object.keys(scripts.sys).map((name) => [
    name,
    (...args: unknown[]): unknown => perform(name, args),
  ]);
  return {
    ...Object.fromEntries(calls),
    ram: kernel.ram,
    findings: findings.all,
    get output(): string {
      return captured.output;
    },
    get stats(): Statistics {
      return captured.stats;
    },
    dump: (): Uint8Array => writeCore(captured, "a call of dump()"),
    run(program: Program = idle): Result {
      becomeMain(program);
      stopped = "the machine has already run to its end";
      return captured.result();
    },
  };
}

function* idle(): Process {}
