// The flags of a test, from its .args file.
import { existsSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { readNamedFile } from "../base/files/read.ts";
import { decodeText } from "../base/files/text.ts";
import { asArgument } from "../base/text/shell.ts";
import { UsageError } from "../base/usage-error.ts";

/** A comment, a word, or else a quote that is never closed. */
const TOKEN = /#.*|((?:"(?:\\.|[^"\\])*"|'[^']*'|\\["' ]|[^\s"'])+)|(["'])/g;
/** A backslash before a line end joins two lines. The first group is what it leaves alone: a comment, or single quotes. */
const CONTINUATION = /((?<!\S)#.*|'[^'"]*')|\\[ \t]*(?:\r\n?|\n|$)/g;
const QUOTED = /"((?:\\.|[^"\\])*)"|'([^']*)'|\\(["' ])/g;

/** Splits the file as a shell would, with no expansion. Its paths are taken from its own folder. */
export function readArgs(file: string): string[] {
  if (!existsSync(file)) return [];
  const text = decodeText(readNamedFile(file)).replace(CONTINUATION, "$1");
  const words = [...text.matchAll(TOKEN)].flatMap(([, word, unclosed]) => {
    if (unclosed) throw new UsageError(`${file}: a ${unclosed} is never closed`);
    return word === undefined ? [] : [unquoted(word)];
  });
  const beside = (path: string): string => (isAbsolute(path) ? path : asArgument(join(dirname(file), path)));
  // A value of --file is a path, or else NAME=PATH.
  const diskFile = (value: string): string => {
    const [, name = "", path = value] = (!existsSync(beside(value)) && /^([^=]+=)(.+)$/s.exec(value)) || [];
    return name + beside(path);
  };
  return words.map((word, index) => {
    if (words[index - 1] === "--file") return diskFile(word);
    if (word.startsWith("--file=")) return `--file=${diskFile(word.slice("--file=".length))}`;
    const [, flag, path] = /^(-I|--policy=(?=.*\.[cm]?[jt]s$))(.+)/.exec(word) ?? [];
    if (flag) return flag + beside(path);
    const isSource = /^[^-].*\.([cs]|[cm]?[jt]s)$/i.test(word) && words[index - 1] !== "-D";
    return isSource || words[index - 1] === "-I" ? beside(word) : word;
  });
}

function unquoted(word: string): string {
  return word.replace(
    QUOTED,
    (_, double?: string, single?: string, escaped?: string) =>
      double?.replace(/\\(["\\])/g, "$1") ?? single ?? escaped ?? "",
  );
}
