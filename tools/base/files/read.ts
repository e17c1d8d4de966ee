import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { UsageError } from "../usage-error.ts";

const MOST_MIB = 64;
const MOST_BYTES = MOST_MIB << 20;
const CHUNK_BYTES = 1 << 16;

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  ENOTDIR: "there is no such file",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EISDIR: "it is a folder",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  EPIPE: "its reader has gone",
};

/** Why a file operation failed, in plain words. */
export function causeOf(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return CAUSES[code ?? ""] ?? message;
}

/** Reads a file that the user named. */
export function readNamedFile(name: string): Buffer {
  try {
    return readLimited(name);
  } catch (error) {
    throw new UsageError(`cannot read ${name}: ${causeOf(error)}`);
  }
}

/** A device or a pipe has no size to go by, and may have no end. */
function readLimited(name: string): Buffer {
  const descriptor = openSync(name, "r");
  try {
    const { size } = fstatSync(descriptor);
    const chunks: Buffer[] = [];
    for (let length = 0; Math.max(size, length) <= MOST_BYTES; ) {
      const chunk = Buffer.allocUnsafe(Math.max(size - length, CHUNK_BYTES));
      const count = readSync(descriptor, chunk);
      if (count === 0) return Buffer.concat(chunks);
      chunks.push(Buffer.from(chunk.subarray(0, count)));
      length += count;
    }
    throw new Error(`it is larger than ${MOST_MIB} MiB, which is the limit`);
  } finally {
    closeSync(descriptor);
  }
}
