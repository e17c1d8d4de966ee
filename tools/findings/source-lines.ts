import { statSync } from "node:fs";
import { readNamedFile } from "../base/files/read.ts";
import { decodeText } from "../base/files/text.ts";
import { unlessFailing } from "../base/unless-failing.ts";

const SOURCE_NAME = /\.([chs]|inc|[cm]?[jt]s)$/i;

/**
 * The lines of a program's source, to quote, or none if it is not there. Debug information can name any path
 * at all, so nothing is opened but a plain file that is named like a source.
 */
export function sourceLines(path: string): string[] {
  if (!SOURCE_NAME.test(path) || !unlessFailing(() => statSync(path).isFile())) return [];
  return unlessFailing(() => decodeText(readNamedFile(path)).split(/\r\n?|\n/)) ?? [];
}
