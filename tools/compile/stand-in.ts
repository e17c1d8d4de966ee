// A source that a compiler would get wrong is compiled from a clean copy, under its real name.
import { mkdirSync, writeFileSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import { withoutMarks } from "../base/files/text.ts";
import type { Source } from "./source-file.ts";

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
