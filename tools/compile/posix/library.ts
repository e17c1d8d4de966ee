// Builds libxc/posix, the first time that a program needs it.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { type CacheKey, readCache, writeCache } from "../../base/files/cache.ts";
import { LIBXC_DIRECTORY } from "../../base/libxc-directory.ts";
import { type Compiler, libraryFlags } from "../flags.ts";
import { buildUnit, GENERATED, type LibraryObjects } from "../libxc.ts";
import { posixStubs } from "./interface.ts";

const FOLDER = join(LIBXC_DIRECTORY, "posix");
export const POSIX_HEADERS = join(FOLDER, "include");
/** The functions that a compiler calls for 64-bit arithmetic, which Xinu's library has already. */
const ARITHMETIC = ["compiler-bits.c", "compiler-division.c", "compiler-float.c"];

function filesIn(folder: string, ending: string): string[] {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" });
  return names
    .filter((name) => name.endsWith(ending) && !name.startsWith("."))
    .sort()
    .map((name) => join(folder, name));
}

function unitOf(files: readonly string[]): string {
  return files.map((file) => `#include "${file}"\n`).join("");
}

export async function posixLibrary(
  compiler: Compiler,
  toolchain: CacheKey,
  scratch: string,
): Promise<LibraryObjects> {
  const sources = filesIn(FOLDER, ".c");
  const units = [
    { name: "posix.c", text: unitOf(sources), flags: [`-I${POSIX_HEADERS}`] },
    {
      name: "arithmetic.c",
      text: unitOf(ARITHMETIC.map((name) => join(LIBXC_DIRECTORY, "lib", name))),
      flags: [],
    },
    { name: "posix-calls.s", text: `# 1 "${GENERATED}/posix-calls.s"\n${posixStubs()}`, flags: [] },
  ];
  const texts = [...sources, ...filesIn(FOLDER, ".h")].map((file) => readFileSync(file, "utf8"));
  const key = {
    name: [...toolchain.name, "posix"],
    ingredients: [...toolchain.ingredients, ...texts, JSON.stringify(units)],
  };
  const cached = readCache(key);
  if (cached) return JSON.parse(cached.toString());

  const objects: LibraryObjects = {};
  for (const unit of units) {
    const flags = [...unit.flags, ...libraryFlags(compiler)];
    Object.assign(objects, await buildUnit(compiler, scratch, { ...unit, flags }));
  }
  writeCache(key, () => Buffer.from(JSON.stringify(objects)));
  return objects;
}
