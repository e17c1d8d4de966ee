import { statSync } from "node:fs";
import { dirname, extname, isAbsolute, join, resolve } from "node:path";
import { readNamedFile } from "../base/files/read.ts";
import { withoutMarks } from "../base/files/text.ts";
import { unlessFailing } from "../base/unless-failing.ts";
import { UsageError } from "../base/usage-error.ts";

/** A user's file and the headers of theirs that it includes, by the names the compiler would give them. */
export interface Source {
  name: string;
  files: Map<string, Buffer>;
}

const EXTENSIONS = [".c", ".C", ".S", ".s"];
export const INCLUDE = /^[ \t]*#[ \t]*include[ \t]*["<]([^">\r\n]+)[">]/gm;

/** Reads a source file, and the headers that are beside it or in the -I folders. */
export function readSource(name: string, includes: readonly string[]): Source {
  const bytes = readNamedFile(name);
  if (!EXTENSIONS.includes(extname(name))) {
    throw new UsageError(`cannot compile ${name}: a source file's name must end in .c, .S or .s`);
  }
  const files = new Map([[name, bytes]]);
  const seen = new Set([resolve(name)]);
  // A Map's iterator also visits what is added on the way.
  for (const [file, contents] of files) {
    for (const [, header] of withoutMarks(contents).toString().matchAll(INCLUDE)) {
      const path = findHeader(header, file, includes);
      if (path === undefined || isAbsolute(header) || seen.has(resolve(path))) continue;
      seen.add(resolve(path));
      files.set(path, readNamedFile(path));
    }
  }
  return { name, files };
}

/** Refuses a device or a pipe, which the compiler might read or wait on for ever. */
function findHeader(header: string, includer: string, includes: readonly string[]): string | undefined {
  const paths = isAbsolute(header)
    ? [header]
    : [dirname(includer), ...includes].map((folder) => join(folder, header));
  for (const path of paths) {
    const found = unlessFailing(() => statSync(path, { throwIfNoEntry: false }));
    if (found === undefined || found.isDirectory()) continue;
    if (found.isFile()) return path;
    throw new UsageError(
      `cannot compile ${includer}: it includes ${path}, which is a device or a pipe, not a file`,
    );
  }
  return undefined;
}
