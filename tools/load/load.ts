import { isScript, isSource } from "../base/files/kinds.ts";
import { readNamedFile } from "../base/files/read.ts";
import { UsageError } from "../base/usage-error.ts";
import { isElf } from "../binary/elf/elf-file.ts";
import type { CompileOptions } from "../compile/options.ts";
import { courseHint } from "./courses.ts";
import { loadElf } from "./load-elf.ts";
import { loadScript } from "./load-script.ts";
import { checkLayouts } from "./own-headers.ts";
import { compileEither, unixHint } from "./posix.ts";
import type { LoadedProgram } from "./program.ts";
import { NotPatchable } from "./replacements.ts";

interface LoadOptions extends CompileOptions {
  /** What a TypeScript program gets when it imports "xinu-mem". C programs need none. */
  readonly library?: object;
}

/** Loads C sources, a TypeScript program or an ELF file. `warn` is given the compiler's warnings. */
export async function loadProgram(
  files: readonly string[],
  options: LoadOptions,
  warn: (text: string) => void,
): Promise<LoadedProgram> {
  const [first] = files;
  if (first === undefined) throw new UsageError("there is no program to run");
  if (files.every(isSource)) {
    const { elf, warnings } = await compileEither(files, options).catch((error: unknown) => {
      if (!(error instanceof UsageError) || options.course) throw error;
      const hint = unixHint(files, options, true);
      throw new UsageError(error.message + (hint ? `\n${hint}` : courseHint(files)));
    });
    const hint = options.course ? "" : unixHint(files, options, false);
    try {
      const program = loadNamedElf(first, elf);
      if (program.code) checkLayouts(program.code);
      if (warnings) warn(warnings);
      if (hint) warn(`${hint}\n`);
      return program;
    } catch (error) {
      if (options.isAllReplaceable || !((error as Error).cause instanceof NotPatchable)) throw error;
      return loadProgram(files, { ...options, isAllReplaceable: true }, warn);
    }
  }

  const other = files.find((file) => !isSource(file)) ?? first;
  const bytes = readNamedFile(other);
  if (!isScript(other) && !isElf(bytes)) {
    const hint = other.endsWith(".h")
      ? "a header is included by a source, not named here"
      : "it is not C (.c), TypeScript (.ts) or an ELF program";
    throw new UsageError(`cannot run ${other}: ${hint}`);
  }
  if (files.length > 1)
    throw new UsageError(`${other} is a whole program, so it cannot be run with other files`);
  if (!isElf(bytes)) return loadScript(first, options.library ?? {});
  const program = loadNamedElf(first, bytes);
  const note = program.code?.elf.noteOnDebugInformation;
  if (note) warn(`note: ${note}\n`);
  return program;
}

/** Puts the file's name in any UsageError. */
function loadNamedElf(file: string, bytes: Uint8Array): LoadedProgram {
  try {
    return loadElf(bytes);
  } catch (error) {
    throw error instanceof UsageError
      ? new UsageError(`cannot run ${file}: ${error.message}`, { cause: error })
      : error;
  }
}
