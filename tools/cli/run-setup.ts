// Turns the flags of `run` into what a run needs. `test` takes the same flags, and so shares this.

import type { NamedPolicy } from "../../kernel/paging/policies/policy.ts";
import { isScript } from "../base/files/kinds.ts";
import { UsageError } from "../base/usage-error.ts";
import * as library from "../library/index.ts";
import { courseForCompiler } from "../load/courses.ts";
import { loadProgram } from "../load/load.ts";
import { loadPolicy } from "../load/own-policy.ts";
import { loadPortable } from "../load/portable/portable.ts";
import type { LoadedProgram } from "../load/program.ts";
import { flagFor } from "../run/ranges.ts";
import { type Setup, setUp } from "../run/set-up.ts";
import { readDiskFiles } from "./disk-files.ts";
import type { RunFlags } from "./run-flags.ts";

interface RunSetup extends Setup {
  /** Makes the user's own policy, if --policy names a file. */
  readonly makePolicy: (() => NamedPolicy) | undefined;
  /** Builds the program anew. `warn` is given the compiler's warnings, and any note of ours. */
  load(warn: (text: string) => void): Promise<LoadedProgram>;
}

export async function setUpRun(files: readonly string[], flags: RunFlags): Promise<RunSetup> {
  const { policy, course, file, cc, O: optimize, D: defines, I: includes } = flags;
  const makePolicy = policy !== undefined && isScript(policy) ? await loadPolicy(policy, library) : undefined;
  const notes: string[] = [];
  const onGuess = (note: string): void => void notes.push(note);
  const { profile, config } = setUp(
    { ...flags, ...(makePolicy && { policy: undefined }), ...(flags.arg && { unix: true }) },
    { course, defines, sources: files, onGuess, diskFiles: file && readDiskFiles(file) },
    flagFor,
  );
  if (config.unix && flags.portable)
    throw new UsageError("--portable cannot be used with --unix: real Xinu has none of it");
  const options = { cc, optimize, defines, includes, course: courseForCompiler(profile, config), library };
  const loader = flags.portable ? loadPortable : loadProgram;
  return {
    config,
    profile,
    makePolicy,
    load: (warn): Promise<LoadedProgram> => {
      for (const note of notes) warn(note);
      return loader(files, options, warn);
    },
  };
}
