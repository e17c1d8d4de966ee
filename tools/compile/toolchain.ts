import { statSync } from "node:fs";
import { type CacheKey, readCache, writeCache } from "../base/files/cache.ts";
import { LIBXC_DIRECTORY } from "../base/libxc-directory.ts";
import { UsageError } from "../base/usage-error.ts";
import { findFile, findProgram } from "./find-program.ts";
import { installAdvice, thisHost } from "./install-advice.ts";
import { libraryIngredients } from "./libxc.ts";
import { CannotStart, probe, type Toolchain } from "./probe.ts";

/** In order of preference: gcc comes first because real Xinu is built with it. */
const USUAL_COMPILERS = [
  "gcc",
  "i686-elf-gcc",
  "i386-elf-gcc",
  "x86_64-elf-gcc",
  "i686-linux-gnu-gcc",
  "x86_64-linux-gnu-gcc",
  "clang",
  "cc",
  // Installers that leave PATH alone put clang here.
  ...(process.platform === "darwin"
    ? ["/opt/homebrew/opt/llvm/bin/clang", "/usr/local/opt/llvm/bin/clang"]
    : []),
  ...(process.platform === "win32" ? ["C:\\Program Files\\LLVM\\bin\\clang"] : []),
];

/** The toolchain of the named compiler, or of the first usual one that works. A cached one starts no process. */
export async function findToolchain(
  cc: string | undefined,
  scratch: string,
): Promise<Toolchain & { key: CacheKey }> {
  const names = cc === undefined ? USUAL_COMPILERS : [cc];
  const ingredients = libraryIngredients();

  const untried = new Map<string, CacheKey>();
  for (const name of names) {
    const path = findProgram(name) ?? findFile(name);
    if (path === undefined) continue;
    const { size, mtimeMs } = statSync(path);
    // The names are in the key so that naming a compiler once does not make it the default.
    const key = {
      name: [LIBXC_DIRECTORY, path, ...names],
      ingredients: [`${size} ${mtimeMs}`, ...ingredients],
    };
    const cached = cachedToolchain(key);
    if (cached) return { ...cached, key };
    untried.set(path, key);
  }

  const refusals: string[] = [];
  let hasStarted = false;
  for (const [path, key] of untried) {
    try {
      const toolchain = await probe(path, scratch);
      writeCache(key, () => Buffer.from(JSON.stringify(toolchain)));
      return { ...toolchain, key };
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      hasStarted ||= !(error instanceof CannotStart);
      refusals.push(`  ${path}: ${/^.*error.*/m.exec(error.message)?.[0] ?? error.message.split("\n")[0]}`);
    }
  }
  if (refusals.length > 0 && !hasStarted)
    throw new UsageError(
      ["a C compiler is there, but it cannot start", ...refusals, "Mend it, or name another with --cc."].join(
        "\n",
      ),
    );
  throw new UsageError(noCompiler(cc, refusals));
}

function cachedToolchain(key: CacheKey): Toolchain | undefined {
  const entry = readCache(key);
  if (entry === undefined) return undefined;
  const toolchain: Toolchain = JSON.parse(entry.toString());
  return findProgram(toolchain.linker) ? toolchain : undefined;
}

function noCompiler(cc: string | undefined, refusals: string[]): string {
  const wanted = cc === undefined ? "a C compiler" : `the C compiler '${cc}'`;
  return [
    refusals.length === 0
      ? `cannot find ${wanted}`
      : `cannot build for 32-bit x86 with ${cc ?? "any compiler here"}`,
    ...refusals,
    "A C program needs gcc with ld, or clang with lld; --cc names one that is not on the PATH.",
    installAdvice(thisHost()),
  ].join("\n");
}
