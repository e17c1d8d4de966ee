// The parts of libxc that a program is linked with only if it uses them: input, ports, the shell and so on. The heap
// starts where the program ends, so a program that does not use them keeps its addresses, and builds no slower.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { OPTIONAL_CALL_NAMES, OPTIONAL_VARIABLES } from "../../kernel/include/abi.ts";
import { readCache, writeCache } from "../base/files/cache.ts";
import { LIBXC_DIRECTORY } from "../base/libxc-directory.ts";
import { optionalInterface } from "./kernel-interface.ts";
import { buildLibrary, filesIn, GENERATED, type LibraryObjects } from "./libxc.ts";
import { link } from "./link.ts";
import { undefinedNames } from "./link-errors.ts";
import type { ToolResult } from "./run-tool.ts";
import type { findToolchain } from "./toolchain.ts";

type Toolchain = Awaited<ReturnType<typeof findToolchain>>;

interface Part {
  /** The name and text of the file that the compiler is given. */
  readonly file: string;
  readonly text: string;
  /** The text of the files that it includes from libxc/optional. */
  readonly sources: readonly string[];
  readonly defines: readonly string[];
}

/** How a file of libxc/optional defines a function, a variable or a label. */
const DEFINITION = /^(?:REPLACEABLE [^=([]*?|LABEL\()(\w+)(?:[([,]| =)/gm;

/** Links objects with libxc, and then again with each optional part that defines a name which is missing. */
export async function linkWithParts(
  toolchain: Toolchain,
  objects: string[],
  scratch: string,
): Promise<ToolResult> {
  const library = { ...toolchain.library };
  let unused: Part[] | undefined;
  for (;;) {
    const linked = await link(toolchain.linker, library, objects, scratch);
    if (linked.succeeded) return linked;
    const missing = undefinedNames(linked.messages);
    unused ??= optionalParts();
    const needed = unused.filter(({ defines }) => defines.some((name) => missing.includes(name)));
    if (needed.length === 0) return linked;
    for (const part of needed) Object.assign(library, await objectOf(part, toolchain, scratch));
    unused = unused.filter((part) => !needed.includes(part));
  }
}

function optionalParts(): Part[] {
  const read = (file: string): string => readFileSync(join(LIBXC_DIRECTORY, "optional", file), "utf8");
  const headers = filesIn("optional", /\.h$/).map(read);
  const inC = filesIn("optional", /\.c$/).map((file): Part => {
    const source = read(file);
    const defines = [...source.matchAll(DEFINITION)].map(([, name]) => name);
    return {
      file: `optional-${file}`,
      text: `#include <../optional/${file}>\n`,
      sources: [source, ...headers],
      defines,
    };
  });
  const file = "optional-calls.s";
  const text = `# 1 "${GENERATED}/${file}"\n${optionalInterface()}`;
  return [
    { file, text, sources: [], defines: [...OPTIONAL_CALL_NAMES, ...Object.keys(OPTIONAL_VARIABLES)] },
    ...inC,
  ];
}

async function objectOf(
  { file, text, sources }: Part,
  { compiler, key }: Toolchain,
  scratch: string,
): Promise<LibraryObjects> {
  const entry = { name: [...key.name, file], ingredients: [...key.ingredients, text, ...sources] };
  const cached = readCache(entry);
  if (cached) return JSON.parse(cached.toString()) as LibraryObjects;
  const objects = await buildLibrary(compiler, scratch, { [file]: text });
  writeCache(entry, () => Buffer.from(JSON.stringify(objects)));
  return objects;
}
