import { mkdtempSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { LIBXC_DIRECTORY } from "../base/libxc-directory.ts";
import { UsageError } from "../base/usage-error.ts";
import { notesOnAbsentNames } from "./absent-names.ts";
import { cachedObject } from "./cached-object.ts";
import { type Compiler, commonFlags, replaceableFlags, typeFlags } from "./flags.ts";
import { PROGRAM_FILE } from "./link.ts";
import { explainLinkFailure } from "./link-errors.ts";
import { linkWithParts } from "./optional-parts.ts";
import type { CompileOptions } from "./options.ts";
import { flagsForOwnNames } from "./own-names.ts";
import { runTool, type ToolResult } from "./run-tool.ts";
import { readSource, type Source } from "./source-file.ts";
import { needsStandIn, writeStandIn } from "./stand-in.ts";
import { findToolchain } from "./toolchain.ts";

const OPTIMIZATION_LEVELS = ["0", "1", "2", "3", "s", "g"];
const OVERRUN_HINT =
  "note: look for a huge initialised array, a macro that multiplies itself, or an include of a device or a pipe\n";

/** Compiles C and assembly files and links them with libxc. Every failure of the user's is a UsageError. */
export async function compile(
  given: readonly string[],
  options: CompileOptions,
): Promise<{ elf: Uint8Array; warnings: string }> {
  const settings = settingsFrom(options);
  const sources = options.course ? [...given, join(LIBXC_DIRECTORY, options.course.source)] : given;
  if (given.length === 0) throw new UsageError("there is no source file to compile");
  const files = sources.map((name) => readSource(name, settings.includes));
  const objects = files.map((_, index) => `source-${index}.o`);

  const scratch = makeScratchFolder();
  try {
    const toolchain = await findToolchain(options.cc, scratch);
    const { compiler, key } = toolchain;
    const courseFlags = [
      ...(options.course?.flags?.(compiler) ?? []),
      ...(options.isAllReplaceable ? replaceableFlags(compiler) : []),
      ...(options.includes?.length ? typeFlags(compiler) : []),
    ];
    const results = await inParallel(files, (file, index) => {
      const object = join(scratch, objects[index]);
      const make = (): Promise<ToolResult> =>
        compileFile(compiler, file, settings, object, courseFlags, files);
      // A course's own file seldom changes, unless a header in one of the user's folders stands in for ours.
      if (index < given.length || options.includes?.length) return make();
      return cachedObject(key, file, [JSON.stringify(settings), ...courseFlags], object, make);
    });
    const messages = results.map((result) => result.messages).join("");
    if (results.some((result) => !result.succeeded))
      throw new UsageError(messages.trimEnd() + notesOnAbsentNames(messages));

    const linked = await linkWithParts(toolchain, objects, scratch);
    if (!linked.succeeded) {
      const origins = new Map(objects.map((object, index) => [object, sources[index]]));
      throw new UsageError(explainLinkFailure(linked.messages, origins));
    }
    return {
      elf: new Uint8Array(readFileSync(join(scratch, PROGRAM_FILE))),
      warnings: messages + linked.messages,
    };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

type Settings = Required<Omit<CompileOptions, "cc" | "course" | "isAllReplaceable">>;

/** Checks the user's options. A course's macros come before theirs, and its headers after theirs. */
export function settingsFrom({
  optimize = "0",
  defines = [],
  includes = [],
  course,
}: CompileOptions): Settings {
  if (!OPTIMIZATION_LEVELS.includes(optimize)) {
    throw new UsageError(`there is no level -O${optimize}; choose from ${OPTIMIZATION_LEVELS.join(", ")}`);
  }
  const malformed = defines.find((define) => !/^[A-Za-z_]\w*($|[=(])/.test(define));
  if (malformed !== undefined) throw new UsageError(`-D takes NAME or NAME=VALUE, not '${malformed}'`);
  // A compiler reads "-I@x" as a file of flags, "-I=x" as a system folder, and "-I-" and "-I" as other flags.
  const folders = includes.map((folder) => folder.replace(/^(?=[-@=]|$)/, "./"));
  if (course) folders.push(dirname(join(LIBXC_DIRECTORY, course.source)));
  return { optimize, defines: [...(course?.defines ?? []), ...defines], includes: folders };
}

export function makeScratchFolder(): string {
  try {
    return mkdtempSync(join(realpathSync(tmpdir()), "xinu-mem-"));
  } catch {
    throw new UsageError(`cannot write in ${tmpdir()}; set TMPDIR to a folder where the compiler can work`);
  }
}

export async function compileFile(
  compiler: Compiler,
  source: Source,
  { optimize, defines, includes }: Settings,
  object: string,
  courseFlags: readonly string[],
  program: readonly Source[],
  usualFlags: readonly string[] = commonFlags(compiler),
): Promise<ToolResult> {
  const input = needsStandIn(source) ? writeStandIn(source, includes, `${object}.files`) : [source.name];
  const args = [
    ...input,
    ...includes.map((folder) => `-I${folder}`),
    ...defines.map((define) => `-D${define}`),
    ...usualFlags,
    ...namingFlags(compiler, source),
    ...courseFlags,
    `-O${optimize}`,
    "-o",
    object,
  ];
  // Each retry withdraws at least one more of our declarations, of which there are only so many.
  for (;;) {
    const result = await runTool(compiler.path, args, { scratch: dirname(object) });
    if (result.overran)
      return { ...result, messages: `cannot compile ${source.name}: ${result.messages}${OVERRUN_HINT}` };
    const withdrawals = result.succeeded ? [] : flagsForOwnNames(result.messages, program);
    if (withdrawals.every((flag) => args.includes(flag))) return result;
    args.push(...withdrawals);
  }
}

/** Mends the two cases in which a compiler would show a user's file other than as they know it. */
function namingFlags({ family }: Compiler, { name, files }: Source): string[] {
  // gcc quotes lines from the original file, and cannot read UTF-16.
  if (family === "gcc")
    return [...files.values()].some((bytes) => bytes.includes(0)) ? ["-fno-diagnostics-show-caret"] : [];
  // clang cuts the working folder off an absolute name, unless that folder is spelled differently.
  return name.startsWith("/") ? [`-fdebug-compilation-dir=/.${process.cwd()}`] : [];
}

/** Maps items in order, with as many under way as the host has cores. */
export async function inParallel<T, R>(
  items: T[],
  work: (item: T, index: number) => Promise<R>,
): Promise<R[]> {
  const results: R[] = [];
  const remaining = items.entries();
  const worker = async (): Promise<void> => {
    for (const [index, item] of remaining) results[index] = await work(item, index);
  };
  await Promise.all(Array.from({ length: availableParallelism() }, worker));
  return results;
}
