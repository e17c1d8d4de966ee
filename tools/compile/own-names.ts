import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { LIBXC_DIRECTORY } from "../base/libxc-directory.ts";

/** An error that a second meaning for a name causes, and the notes that follow it. */
const CLASH =
  /error: .*(conflicting|redefinition|redeclar|follows non-static|expected identifier|wrong kind of tag|does not match previous).*(\n(?!.*error: ).*)*/g;

/**
 * Our headers declare names that programs like to use, such as `data`, `end` and `pt_t`, each under a guard
 * XINU_OWN_name. Returns the -D flags that withdraw the ones that a compiler's errors show to be in the way.
 */
export function flagsForOwnNames(errors: string): string[] {
  const folder = join(LIBXC_DIRECTORY, "include");
  const headers = readdirSync(folder).filter((name) => name.endsWith(".h"));
  const guards = new Set(
    headers.flatMap((name) => readFileSync(join(folder, name), "utf8").match(/XINU_OWN_\w+/g) ?? []),
  );
  const clashes = errors.match(CLASH)?.join("\n") ?? "";
  return [...clashes.matchAll(/'(?:struct )?(\w+)'/g)]
    .map(([, name]) => `XINU_OWN_${name}`)
    .filter((guard) => guards.has(guard))
    .map((guard) => `-D${guard}`);
}
