import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { LIBXC_DEBUG_PREFIX, LIBXC_DIRECTORY } from "../base/libxc-directory.ts";
import { UsageError } from "../base/usage-error.ts";
import { type Compiler, libraryFlags } from "./flags.ts";
import {
  kernelVariableDefinitions,
  linkerScript,
  programMarks,
  systemCallStubs,
} from "./kernel-interface.ts";
import { runTool } from "./run-tool.ts";

/** libxc's object files in base 64, by file name. */
export type LibraryObjects = Record<string, string>;

/** The folder that debug information gives for the files that exist only during a build. */
export const GENERATED = `${LIBXC_DEBUG_PREFIX}generated`;

export function filesIn(folder: string, ending: RegExp): string[] {
  return readdirSync(join(LIBXC_DIRECTORY, folder))
    .filter((name) => ending.test(name) && !name.startsWith("."))
    .sort();
}

/** The files given to the compiler. The C is one unit, which takes one process to build and no archiver. */
function libraryUnits(): Record<string, string> {
  const includes = filesIn("lib", /\.c$/).map((name) => `#include <${name}>\n`);
  return {
    "libxc.c": includes.join("") + kernelVariableDefinitions(),
    // clang's assembler takes the file's name from this line, and ignores the prefix map.
    "system-calls.s": `# 1 "${GENERATED}/system-calls.s"\n${systemCallStubs()}${programMarks()}`,
  };
}

/** Everything but the compiler that decides what the library's objects hold, for use as a cache key. */
export function libraryIngredients(): string[] {
  const sources = ["include", "lib"].flatMap((folder) =>
    filesIn(folder, /\.[ch]$/).map((name) => readFileSync(join(LIBXC_DIRECTORY, folder, name), "utf8")),
  );
  const flags = (["gcc", "clang"] as const).flatMap((family) =>
    libraryFlags({ path: "", family, majorVersion: Number.POSITIVE_INFINITY }),
  );
  return [...sources, ...Object.values(libraryUnits()), linkerScript(), ...flags];
}

/** Compiles one generated file of a library, with just these flags. */
export async function buildUnit(
  compiler: Compiler,
  scratch: string,
  { name, text, flags }: { name: string; text: string; flags: readonly string[] },
): Promise<LibraryObjects> {
  const object = name.replace(/\.[cs]$/, ".o");
  writeFileSync(join(scratch, name), text);
  const args = [...flags, `-fdebug-prefix-map=${scratch}=${GENERATED}`, join(scratch, name), "-o", object];
  const result = await runTool(compiler.path, args, { scratch, cwd: scratch });
  if (!result.succeeded) throw new UsageError(result.messages);
  return { [object]: readFileSync(join(scratch, object), "base64") };
}

/** Compiles libxc. Throws a UsageError with the compiler's words if this compiler cannot. */
export async function buildLibrary(
  compiler: Compiler,
  scratch: string,
  units = libraryUnits(),
): Promise<LibraryObjects> {
  const flags = [...libraryFlags(compiler), `-I${join(LIBXC_DIRECTORY, "lib")}`];
  const objects: LibraryObjects = {};
  for (const [name, text] of Object.entries(units))
    Object.assign(objects, await buildUnit(compiler, scratch, { name, text, flags }));
  return objects;
}
