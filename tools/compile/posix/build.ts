// Compiles a program against standard headers, and links it with libxc/posix and nothing of Xinu's.

import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { LIBXC_DIRECTORY } from "../../base/libxc-directory.ts";
import { compileFile, inParallel, makeScratchFolder, settingsFrom } from "../compile.ts";
import { type Compiler, commonFlags } from "../flags.ts";
import { link, PROGRAM_FILE } from "../link.ts";
import type { CompileOptions } from "../options.ts";
import type { Source } from "../source-file.ts";
import { findToolchain } from "../toolchain.ts";
import { posixLinkerScript } from "./interface.ts";
import { POSIX_HEADERS, posixLibrary } from "./library.ts";

/** There is no `elf` if the build failed. `origins` maps each object file to its source, if the linker was reached. */
export interface PosixBuild {
  readonly elf?: Uint8Array;
  readonly messages: string;
  readonly origins?: Map<string, string>;
}

/** Those of the usual flags that are for kernel code. Without them main returns 0 at its end, as ISO C has it. */
const FOR_XINU = ["-ffreestanding", "-fno-builtin", "-std=gnu99", `-I${join(LIBXC_DIRECTORY, "include")}`];
/** The compiler must leave these calls as they are written, so that the checker sees them and names them rightly. */
const KEPT_CALLS =
  "printf fprintf sprintf snprintf memcpy memset strcpy strncpy strcat malloc calloc realloc free";

function programFlags(compiler: Compiler): string[] {
  return [
    ...commonFlags(compiler).filter((flag) => !FOR_XINU.includes(flag)),
    ...KEPT_CALLS.split(" ").map((name) => `-fno-builtin-${name}`),
    // The x87 has more precision than a float. This rounds each variable, as a 64-bit Linux does.
    ...(compiler.family === "gcc" ? ["-ffloat-store"] : []),
    "-std=gnu11",
    `-I${POSIX_HEADERS}`,
  ];
}

export async function buildPosix(
  sources: readonly Source[],
  options: CompileOptions,
  privateStart: number,
): Promise<PosixBuild> {
  const settings = settingsFrom({ ...options, course: undefined });
  const objects = sources.map((_, index) => `source-${index}.o`);
  const scratch = makeScratchFolder();
  try {
    const { compiler, linker, key } = await findToolchain(options.cc, scratch);
    const results = await inParallel([...sources], (source, index) =>
      compileFile(
        compiler,
        source,
        settings,
        join(scratch, objects[index]),
        [],
        sources,
        programFlags(compiler),
      ),
    );
    const messages = results.map((result) => result.messages).join("");
    if (results.some((result) => !result.succeeded)) return { messages };

    const library = await posixLibrary(compiler, key, scratch);
    const linked = await link(linker, library, objects, scratch, posixLinkerScript(privateStart));
    const origins = new Map(objects.map((object, index) => [object, sources[index].name]));
    if (!linked.succeeded) return { messages: linked.messages, origins };
    return {
      elf: new Uint8Array(readFileSync(join(scratch, PROGRAM_FILE))),
      messages: messages + linked.messages,
    };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
