import { existsSync, statSync } from "node:fs";
import { basename } from "node:path";
import { readNamedFile } from "../base/files/read.ts";
import { UsageError } from "../base/usage-error.ts";
import { type DiskFiles, whyTooLarge } from "../run/unix.ts";

/** Reads the values of --file: each a path, or NAME=PATH. The bytes are taken as they are, even from a text file. */
export function readDiskFiles(values: readonly string[]): DiskFiles {
  const files = new Map<string, Uint8Array>();
  for (const value of values) {
    const [, name, path] = (!existsSync(value) && /^([^=]+)=(.+)$/s.exec(value)) || [
      "",
      basename(value),
      value,
    ];
    if (files.has(name))
      throw new UsageError(`two files would be named ${name} on the disk; rename one with --file NAME=PATH`);
    const status = existsSync(path) ? statSync(path) : undefined;
    const problem = status?.isCharacterDevice() ? "it is a device" : whyTooLarge(status?.size ?? 0);
    if (problem) throw new UsageError(`cannot put ${path} on the disk: ${problem}`);
    files.set(name, readNamedFile(path));
  }
  return Object.fromEntries(files);
}
