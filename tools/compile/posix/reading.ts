// What a program's text shows of whether it is for Xinu or for Unix.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { withoutMarks } from "../../base/files/text.ts";
import { LIBXC_DIRECTORY } from "../../base/libxc-directory.ts";
import { INCLUDE, type Source } from "../source-file.ts";
import { POSIX_HEADERS } from "./library.ts";

const COMMENT = /\/\*.*?\*\/|\/\/[^\n]*|("(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*')/gs;
const LITERAL = /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'/g;
const XINU_HEADERS = join(LIBXC_DIRECTORY, "include");

/** Comments become spaces, and lines keep their numbers. */
function withoutComments(text: string): string {
  return text.replace(COMMENT, (comment, literal?: string) => literal ?? comment.replace(/[^\n]/g, " "));
}

/** Each file of a program, its own headers included, without comments. */
export function textsOf(sources: readonly Source[]): Map<string, string> {
  const files = sources.flatMap((source) => [...source.files]);
  return new Map(files.map(([name, bytes]) => [name, withoutComments(withoutMarks(bytes).toString())]));
}

export function withoutLiterals(text: string): string {
  return text.replace(LITERAL, '""');
}

export function headersIn(texts: Map<string, string>): string[] {
  return [...texts.values()].flatMap((text) => [...text.matchAll(INCLUDE)].map(([, header]) => header));
}

/** A program's own queue.h, say, is not Xinu's. Unix has a semaphore.h too. */
export function includesXinu(texts: Map<string, string>): boolean {
  const own = [...texts.keys()].map((name) => basename(name));
  return headersIn(texts).some(
    (header) =>
      header === "xinu.h" ||
      (header === "unix.h" && !own.includes(header)) ||
      (![...own, "semaphore.h"].includes(header) &&
        existsSync(join(XINU_HEADERS, header)) &&
        !existsSync(join(POSIX_HEADERS, header))),
  );
}

/** Whether Xinu's headers, or <unix.h>, declare a name. The names of parameters and fields do not count. */
export function xinuNames(): Set<string> {
  const headers = readdirSync(XINU_HEADERS).map((name) => join(XINU_HEADERS, name));
  const text = [...headers, join(LIBXC_DIRECTORY, "unix", "unix.h")]
    .map((file) => withoutComments(readFileSync(file, "utf8")))
    .join("\n");
  const declared = /#define\s+(\w+)|(\w+)\s*\(|^(?:typedef|extern)\b.*?(\w+)\s*[;[]|struct\s+(\w+)/gm;
  return new Set([...text.matchAll(declared)].map((match) => match.slice(1).join("")));
}
