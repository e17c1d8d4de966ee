// Keeps the bytecode that V8 makes of a command's bundle, so that later runs need not parse the bundle again.
import { readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { extname } from "node:path";
import { Script } from "node:vm";
import { type CacheKey, readCache, writeCache } from "../base/files/cache.ts";

/**
 * Runs a CommonJS file that exports nothing. V8 compiles a function only at its first call, so the bytecode is saved
 * at exit. It is saved again, with more functions in it, whenever `args` use a feature that no earlier run did.
 */
export function runWithCodeCache(file: string, args: readonly string[]): void {
  // V8 rejects bytecode from another version or other flags, but it compares only the length of the source.
  const { size, mtimeMs, ctimeMs } = statSync(file);
  const key: CacheKey = {
    name: [file, process.version, process.arch, ...process.execArgv],
    ingredients: [`${size} ${mtimeMs} ${ctimeMs}`],
  };
  // An entry is a line that lists the features used so far, and then the bytecode.
  const entry = readCache(key);
  const lineEnd = entry?.indexOf("\n") ?? 0;
  const script = new Script(`(function (require, __filename) {${readFileSync(file, "utf8")}\n})`, {
    filename: file,
    cachedData: entry?.subarray(lineEnd + 1),
  });

  const known = entry && !script.cachedDataRejected ? entry.toString("utf8", 0, lineEnd).split(" ") : [];
  const features = new Set([...known, ...featuresOf(args)]);
  if (features.size > known.length)
    process.once("exit", (status): void => {
      // A run that was refused or cut short has compiled too few functions to be worth keeping.
      if (status > 1) return;
      writeCache(key, () =>
        Buffer.concat([Buffer.from(`${[...features].join(" ")}\n`), script.createCachedData()]),
      );
    });
  script.runInThisContext()(createRequire(file), file);
}

/** What decides which functions run: the command, the names of its flags and the extensions of its files. */
function featuresOf([command = "", ...rest]: readonly string[]): string[] {
  const words = rest.map((word) => /^--[a-z-]+/.exec(word)?.[0] ?? extname(word));
  return [command, ...words].filter((word) => /^[-.a-z]+$/.test(word));
}
