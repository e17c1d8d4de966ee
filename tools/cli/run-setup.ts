// Turns the flags of `run` into what a run needs. `test` takes the same flags, and so shares this.
import type { Config } from "../../kernel/config.ts";
import type { NamedPolicy } from "../../kernel/paging/policies/policy.ts";
import type { Profile } from "../../kernel/profile.ts";
import { isScript } from "../files/kinds.ts";
import { configure, wantsUnix } from "../run/configure.ts";
import { courseForCompiler, courseNamed } from "../run/courses.ts";
import { loadProgram } from "../run/load.ts";
import { loadPolicy } from "../run/own-policy.ts";
import type { LoadedProgram } from "../run/program.ts";
import { flagFor } from "../run/ranges.ts";
import { UsageError } from "../usage-error.ts";
import type { RunFlags } from "./run-command.ts";

export interface RunSetup {
  readonly config: Config;
  readonly profile: Profile;
  /** Only if --policy names a file. */
  readonly makePolicy: (() => NamedPolicy) | undefined;
  /** Builds the program anew. `warn` is given the compiler's warnings. */
  load(warn: (text: string) => void): Promise<LoadedProgram>;
}

export async function setUpRun(files: readonly string[], flags: RunFlags): Promise<RunSetup> {
  const { policy, cc, O: optimize, D: defines, I: includes } = flags;
  const makePolicy = policy !== undefined && isScript(policy) ? await loadPolicy(policy) : undefined;
  const isUnix = wantsUnix(flags, flags.file !== undefined, flagFor);
  if (isUnix && flags.portable)
    throw new UsageError("--portable cannot be used with --unix: real Xinu has none of it");
  const profile = isUnix ? await loadUnix(flags.file) : courseNamed(flags.course, defines, files);
  const config = configure(makePolicy ? { ...flags, policy: undefined } : flags, flagFor, profile);
  const options = { cc, optimize, defines, includes, course: courseForCompiler(profile, config) };
  const loader = flags.portable ? (await import("../portable/portable.ts")).loadPortable : loadProgram;
  return {
    config,
    profile,
    makePolicy,
    load: (warn): Promise<LoadedProgram> => loader(files, options, warn),
  };
}

async function loadUnix(diskFiles: readonly string[] = []): Promise<Profile> {
  const { unixProfile } = await import("../run/unix.ts");
  const { readDiskFiles } = await import("./disk-files.ts");
  return unixProfile(readDiskFiles(diskFiles));
}
