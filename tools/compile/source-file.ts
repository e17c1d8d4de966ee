import { mkdirSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import { readNamedFile } from "../files/read.ts";
import { withoutMarks } from "../files/text.ts";
import { UsageError } from "../usage-error.ts";

/** A user's file and the headers of theirs that it includes, by the names the compiler would give them. */
export interface Source {
  name: string;
  files: Map<string, Buffer>;
}

const EXTENSIONS = [".c", ".C", ".S", ".s"];
const INCLUDE = /^[ \t]*#[ \t]*include[ \t]*["<]([^">\r\n]+)[">]/gm;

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
      const path = [dirname(file), ...includes].map((folder) => join(folder, header)).find(isFile);
      if (path === undefined || seen.has(resolve(path))) continue;
      seen.add(resolve(path));
      files.set(path, readNamedFile(path));
    }
  }
  return { name, files };
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Whether a compiler would misread the source's bytes, or take its name for a flag, a file of flags or C++. */
export function needsStandIn({ name, files }: Source): boolean {
  const misread = [...files.values()].some((bytes) => withoutMarks(bytes) !== bytes);
  return misread || /^[-@]/.test(name) || /^[-@]|\.C$/.test(basename(name));
}

/**
 * Writes clean copies of a source and its headers below `root`, in folders that mirror the real ones. Each starts
 * with a line that gives its real name, for messages and debug information. Returns the flags that compile them.
 */
export function writeStandIn({ name, files }: Source, includes: readonly string[], root: string): string[] {
  const mirrored = (path: string): string => join(root, resolve(path).replace(/^(\w):/, "$1"));
  const main = join(mirrored(dirname(name)), `xinu-mem-stand-in${extname(name).replace("C", "c")}`);
  for (const [file, bytes] of files) {
    const copy = file === name ? main : mirrored(file);
    mkdirSync(dirname(copy), { recursive: true });
    writeFileSync(copy, Buffer.concat([Buffer.from(`# 1 ${JSON.stringify(file)}\n`), withoutMarks(bytes)]));
  }
  return [
    ...includes.map((folder) => `-I${mirrored(folder)}`),
    `-iquote${resolve(dirname(name))}`,
    `-fdebug-prefix-map=${main}=${name}`,
    main,
  ];
}
