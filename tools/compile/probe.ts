import { dirname, join } from "node:path";
import { UsageError } from "../base/usage-error.ts";
import { findProgram } from "./find-program.ts";
import type { Compiler } from "./flags.ts";
import { buildLibrary, type LibraryObjects } from "./libxc.ts";
import { link } from "./link.ts";
import { runTool } from "./run-tool.ts";

/** A compiler and a linker that are known to work together, and the libxc that they built. */
export interface Toolchain {
  compiler: Compiler;
  linker: string;
  library: LibraryObjects;
}

/** For a compiler that is there, but fails before it has read any C. */
export class CannotStart extends UsageError {}

/** Tries a compiler by building and linking libxc with it. Throws a UsageError that says why it will not do. */
export async function probe(path: string, scratch: string): Promise<Toolchain> {
  const compiler = await identify(path, scratch);
  const library = await buildLibrary(compiler, scratch);
  for await (const linker of linkersFor(compiler, scratch)) {
    const trial = await link(linker, library, ["--defsym=main=0"], scratch);
    if (trial.succeeded) return { compiler, linker, library };
  }
  throw new UsageError("it compiles, but there is no linker for i386 ELF (GNU ld or lld)");
}

/** Asks the preprocessor, because a name says little. */
async function identify(path: string, scratch: string): Promise<Compiler> {
  const { succeeded, output, messages } = await runTool(path, ["-dM", "-E", "-x", "c", "-"], { scratch });
  if (!succeeded) throw new CannotStart(messages.replace(`cannot start ${path}: `, ""));
  const macro = (name: string): number =>
    Number(new RegExp(`^#define ${name} (\\d+)`, "m").exec(output)?.[1]);

  if (macro("__clang_major__")) return { path, family: "clang", majorVersion: macro("__clang_major__") };
  if (!macro("__GNUC__")) throw new UsageError("it is neither gcc nor clang");
  if (!macro("__i386__") && !macro("__x86_64__")) throw new UsageError("this gcc does not make x86 code");
  if (!macro("__ELF__")) throw new UsageError("this gcc does not make ELF files");
  return { path, family: "gcc", majorVersion: macro("__GNUC__") };
}

/** The linkers that are installed, the compiler's own first. */
async function* linkersFor(compiler: Compiler, scratch: string): AsyncGenerator<string> {
  const usual = compiler.family === "clang" ? "ld.lld" : "ld";
  const own = (await runTool(compiler.path, [`-print-prog-name=${usual}`], { scratch })).output.trim();
  const names = [
    own,
    join(dirname(compiler.path), "ld.lld"),
    "ld.lld",
    `ld.lld-${compiler.majorVersion}`,
    "ld",
    "i686-elf-ld",
    "x86_64-elf-ld",
  ];
  for (const path of new Set(names.map(findProgram))) if (path !== undefined) yield path;
}
