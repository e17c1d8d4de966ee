import { readFileSync, writeFileSync } from "node:fs";
import { type CacheKey, readCache, writeCache } from "../base/files/cache.ts";
import type { ToolResult } from "./run-tool.ts";
import type { Source } from "./source-file.ts";

/**
 * Writes the file `object` from the cache, or has `compile` write it and keeps a copy. The key of the
 * toolchain covers the compiler and libxc's headers; `settings` must cover the flags.
 */
export async function cachedObject(
  toolchain: CacheKey,
  source: Source,
  settings: readonly string[],
  object: string,
  compile: () => Promise<ToolResult>,
): Promise<ToolResult> {
  const key: CacheKey = {
    name: [...toolchain.name, source.name],
    // Debug information names the working folder.
    ingredients: [
      ...toolchain.ingredients,
      ...settings,
      process.cwd(),
      ...[...source.files.values()].map(String),
    ],
  };
  const cached = readCache(key);
  if (cached) {
    writeFileSync(object, cached);
    return { succeeded: true, output: "", messages: "" };
  }
  const result = await compile();
  if (result.succeeded && result.messages === "") writeCache(key, () => readFileSync(object));
  return result;
}
