// The words of a line as people type and paste it.
import { WRITE } from "../trace.ts";

/** Commas, quotes, brackets and arrows, and a dash that is not a minus sign. */
const SEPARATORS = /(?:[-=]+>|\s[-–—](?=\s)|[\s,;:|"'`()[\]{}<>、。“”‘’«»「」【】〈〉⟨⟩→⇒⟶➔])+/u;
const DASHED_LIST = /^\w+(?:[-–]\w+){3,}[-–]?$|^\w[-–]\w[-–]\w$/;
const READS = /^(?:r|rd|read|l|ld|load|i|ifetch|fetch)$/i;
const WRITES = /^(?:w|wr|write|s|st|store|m|modify)$/i;

export function wordsOf(text: string): string[] {
  if (/^[\w ,\t]*$/.test(text) && !text.includes("and")) return text.match(/\w+/g) ?? [];
  const words = text
    .normalize("NFKC")
    .replace(/(?<=\w)\.\s*$/, "")
    .replace(/(?<=[\w,]) and (?=\w+\s*$)/, " ")
    .replace(/(?<=\b[a-z])[(:]([rw])\b/gi, "$1")
    .split(SEPARATORS);
  return words.flatMap((word) => (DASHED_LIST.test(word) ? word.split(/[-–]/).filter(Boolean) : word || []));
}

/** Whether a line is nothing but a list such as `7-0-1-2`. */
export function isDashed(text: string): boolean {
  return /^\s*\w+(?:[-–]\w+){2}[-–][\w–-]*\s*$/.test(text);
}

/** The words of a line of a list that is joined by dashes, where even `1-2` is two pages. */
export function wordsBetweenDashes(text: string): string[] {
  return wordsOf(text.replace(/(?<=\w)-(?!>)|–/g, " "));
}

/** The pages of `ABCDABE`. */
export function charactersOf(text: string): string[] {
  return wordsBetweenDashes(text).flatMap((word) => (word === "-1" ? word : [...word]));
}

/** The flags of an operation such as `W`, `l` or `Read`. */
export function operationOf(word: string): number | undefined {
  if (READS.test(word)) return 0;
  return WRITES.test(word) ? WRITE : undefined;
}

export function isOperation(word: string): boolean {
  return operationOf(word) !== undefined;
}

/** R, W or an operation spelled out: not L, S, M or I, which are more often the names of pages. */
export function isPlainOperation(word: string): boolean {
  return !/^[lsmi]$/i.test(word) && isOperation(word);
}

/** The page and the operation of `3W`, `W3` or `AW`. */
export function splitMarked(word: string): [page: string, operation: string] | undefined {
  const after = /^(\d[\da-fx]*|\p{L})[-/]?([rw])$/iu.exec(word);
  if (after) return [after[1], after[2]];
  const before = /^([rw])(\d[\da-fx]*)$/i.exec(word);
  return before ? [before[2], before[1]] : undefined;
}
