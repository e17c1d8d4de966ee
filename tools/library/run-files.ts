import type { CompileOptions } from "../compile/options.ts";
import { courseForCompiler } from "../load/courses.ts";
import { loadProgram } from "../load/load.ts";
import * as api from "./api.ts";
import { CapturedRun, type Options, type Result, setUpFrom } from "./run.ts";

export interface FileOptions extends Options, Omit<CompileOptions, "course"> {
  /** As for --course. */
  readonly course?: string;
}

/** Runs what `xinu-mem run` would. Throws a UsageError where that would exit with status 2. */
export async function runFiles(files: readonly string[], options: FileOptions = {}): Promise<Result> {
  const { cc, optimize, defines, includes, course, ...rest } = options;
  const setup = setUpFrom(rest, { course, defines, sources: files });
  const loading = {
    cc,
    optimize,
    defines,
    includes,
    course: courseForCompiler(setup.profile, setup.config),
    library: { ...api, runFiles },
  };
  const captured = new CapturedRun(await loadProgram(files, loading, () => {}), rest, setup);
  return { ...captured.finish(), ...captured.printed };
}
