// Keeps the bytecode that V8 makes of the command, so that later runs need not parse it again.
import { readFileSync, statSync } from "node:fs";
import { extname } from "node:path";
import { Script } from "node:vm";
import { type CacheKey, readCache, writeCache } from "../base/files/cache.ts";

type Bundle = (require: (name: string) => unknown, filename: string) => void;

/**
 * Compiles a file of ASCII that is one function. V8 compiles a function at its first call, so the bytecode is
 * saved at exit, and saved again, with more in it, whenever `args` ask for something new.
 */
export function compileWithCache(file: string, args: readonly string[]): Bundle {
  // V8 checks its own version and flags, but of the source only the length.
  const { size, mtimeMs, ctimeMs } = statSync(file);
  const key: CacheKey = {
    name: [file, process.version, process.arch, ...process.execArgv],
    ingredients: [`${size} ${mtimeMs} ${ctimeMs}`],
  };
  const entry = readCache(key);
  const lineEnd = entry?.indexOf("\n") ?? 0;
  const script = new Script(readFileSync(file, "latin1"), {
    filename: file,
    cachedData: entry?.subarray(lineEnd + 1),
  });

  const known = entry && !script.cachedDataRejected ? entry.toString("utf8", 0, lineEnd).split(" ") : [];
  const features = new Set([...known, ...featuresOf(args)]);
  if (features.size > known.length)
    process.once("exit", (status): void => {
      // A run that was refused or cut short has called too little to be worth keeping.
      if (status > 1) return;
      writeCache(key, () =>
        Buffer.concat([Buffer.from(`${[...features].join(" ")}\n`), script.createCachedData()]),
      );
    });
  return script.runInThisContext();
}

/** What decides which functions run: the command, the names of its flags and the kinds of its files. */
function featuresOf([command = "", ...rest]: readonly string[]): string[] {
  const words = rest.map((word) => /^--[a-z-]+/.exec(word)?.[0] ?? extname(word));
  return [command, ...words].filter((word) => /^[-.a-z]+$/.test(word));
}
