import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { LIBXC_DIRECTORY } from "../base/libxc-directory.ts";
import type { Source } from "./source-file.ts";

/** An error that a second meaning for a name causes, and the notes that follow it. */
const CLASH =
  /error: .*(conflicting|redefinition|redeclar|follows non-static|expected identifier|wrong kind of tag|does not match previous).*(\n(?!.*error: ).*)*/g;

/** The error for a call that does not fit our prototype, and the notes that follow it. */
const MISFIT = /error: (too (few|many)|incompatible type|passing|void value).*(\n(?!.*error: ).*)*/g;
/** A name as a message quotes it. clang does not quote that of a typedef, but it shows the line. */
const NAME = /'(?:struct |union )?(\w+)'|\btypedef\s[\w\s*]*?(\w+)\s*[;[]/g;

/**
 * Our headers declare names that programs like to use, such as `data`, `end` and `pt_t`, each under a guard
 * XINU_OWN_name. Returns the -D flags that withdraw the ones that a compiler's errors show to be in the way.
 */
export function flagsForOwnNames(errors: string, program: readonly Source[]): string[] {
  const folder = join(LIBXC_DIRECTORY, "include");
  const headers = readdirSync(folder).filter((name) => name.endsWith(".h"));
  const guards = new Set(
    headers.flatMap((name) => readFileSync(join(folder, name), "utf8").match(/XINU_OWN_\w+/g) ?? []),
  );
  const namesIn = (error: RegExp): string[] =>
    [...(errors.match(error)?.join("\n") ?? "").matchAll(NAME)]
      .map(([, quoted, type]) => quoted ?? type)
      .filter((name) => guards.has(`XINU_OWN_${name}`));
  // A file may call a function of another file without declaring it.
  const own = [...namesIn(CLASH), ...namesIn(MISFIT).filter((name) => definesFunction(program, name))];
  return own.map((name) => `-DXINU_OWN_${name}`);
}

function definesFunction(program: readonly Source[], name: string): boolean {
  const definition = new RegExp(`\\b${name}\\s*\\([^;()]*\\)\\s*\\{`);
  return program.some(({ files }) => [...files.values()].some((bytes) => definition.test(String(bytes))));
}
