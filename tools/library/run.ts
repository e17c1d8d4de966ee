import type { Config } from "../../kernel/core/config.ts";
import type { Policy } from "../../kernel/paging/policies/policy.ts";
import type { Program, Replacements } from "../../kernel/programs/system.ts";
import { keysOf } from "../base/keys.ts";
import { UsageError } from "../base/usage-error.ts";
import { requestReason } from "../dump/core/reasons.ts";
import { writeCore } from "../dump/core/write-core.ts";
import { namePolicy } from "../load/own-policy.ts";
import type { LoadedProgram } from "../load/program.ts";
import { checkReplacements } from "../load/replacements.ts";
import { DEFAULT_CONFIG } from "../run/defaults.ts";
import { type Report, Run } from "../run/run.ts";
import { type ProfileChoice, type Setup, setUp } from "../run/set-up.ts";
import type { CheckOptions } from "../run/supervised-run.ts";
import type { DiskFiles } from "../run/unix.ts";

/** But for `files`, `input`, `onDump` and `replace`, each is the flag of `xinu-mem run` that has the same name. */
export interface Options extends Partial<Omit<Config, "policy">>, CheckOptions {
  /** The name of one of ours, or your own. */
  readonly policy?: string | Policy;
  /** What is on the simulated disk at boot. It implies `unix`. */
  readonly files?: DiskFiles;
  /** What is typed at the console. */
  readonly input?: string;
  /** Your own versions of the kernel's calls. */
  readonly replace?: Replacements;
  /** Called at each memdump, with the contents of a core file. */
  readonly onDump?: (bytes: Uint8Array, label: string) => void;
}

export interface Result extends Report {
  /** What the program printed on the console. */
  readonly output: string;
}

/** The options that are not settings of the machine. */
const OTHER_OPTIONS: readonly (keyof Options)[] = [
  "check",
  "stopOnError",
  "errorOnLeak",
  "files",
  "input",
  "replace",
  "onDump",
];

export function setUpFrom(options: Options, choice: ProfileChoice = {}): Setup {
  const unknown = Object.keys(options).find(
    (key) => !(key in DEFAULT_CONFIG) && !OTHER_OPTIONS.includes(key as keyof Options),
  );
  if (unknown !== undefined) throw new UsageError(`there is no option ${unknown}`);
  const { policy, files } = options;
  return setUp(
    { ...options, policy: typeof policy === "string" ? policy : undefined },
    { ...choice, diskFiles: files },
  );
}

/** A run whose console output is kept. */
export class CapturedRun extends Run {
  private readonly chunks: Uint8Array[];

  constructor(program: LoadedProgram, options: Options, { profile, config }: Setup = setUpFrom(options)) {
    const { check, stopOnError, errorOnLeak, onDump, policy, input = "", replace = {} } = options;
    if (typeof input !== "string") throw new UsageError("input must be a string");
    const chunks: Uint8Array[] = [];
    super({ ...program, replace: { ...program.replace, ...checkReplacements(replace) } }, config, {
      profile,
      ownPolicy: typeof policy === "object" ? namePolicy(policy, "own") : undefined,
      keys: keysOf(Buffer.from(input)),
      check,
      stopOnError,
      errorOnLeak,
      output: (bytes): number => chunks.push(bytes),
    });
    this.chunks = chunks;
    if (onDump)
      this.target.listen({
        dumpRequested: (label): void => onDump(writeCore(this, requestReason(this, label)), label),
      });
  }

  get output(): string {
    return Buffer.concat(this.chunks).toString();
  }

  /** An error that the program threw is thrown on, so that an assertion inside it fails the caller's test. */
  result(): Result {
    const report = this.finish();
    if (this.target.thrown) throw this.target.thrown;
    return { ...report, output: this.output };
  }
}

/** Runs a TypeScript program to its end, on a machine of its own. */
export function run(main: Program, options: Options = {}): Result {
  return new CapturedRun({ main }, options).result();
}
