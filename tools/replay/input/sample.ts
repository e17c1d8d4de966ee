// The first lines of a text, from which its format is decided.
import { HEAD_BYTES } from "../../base/files/chunks.ts";
import { decodeLine } from "./encoding.ts";
import { isBlank, withoutComment } from "./lines.ts";
import { wordsOf } from "./words.ts";

export interface SampleLine {
  readonly number: number;
  readonly raw: string;
  /** Without its comment. */
  readonly text: string;
  readonly words: readonly string[];
}

/** More lines would cost start-up time and seldom tell more. */
const MOST_LINES = 2000;

/** The lines that are not blank, comments included. The first line of `head` is number `first`. */
export function sampleOf(head: Buffer, first: number): SampleLine[] {
  const lines = head.toString("latin1").split(/\r\n|\n|\r/);
  if (head.length === HEAD_BYTES) {
    // The last line is cut short. Only a long one is needed, and then without its last word.
    const last = lines.pop() ?? "";
    if (last.length > 1000)
      lines.push(last.slice(0, last.search(/[- \t,;\xe2\xe3\xef][^- \t,;\xe2\xe3\xef]*$/)));
  }
  const sample: SampleLine[] = [];
  for (let index = 0; index < lines.length && sample.length < MOST_LINES; index++) {
    const line = lines[index];
    const raw = /[\x80-\xff]/.test(line) ? decodeLine(Buffer.from(line, "latin1"), 0, line.length) : line;
    const text = withoutComment(raw);
    if (!isBlank(raw))
      sample.push({ number: index + first, raw, text, words: isBlank(text) ? [] : wordsOf(text) });
  }
  return sample;
}

/** The words of one column, from the rows that have it. */
export function columnOf(lines: readonly SampleLine[], column: number): string[] {
  return lines.flatMap(({ words }) => words[column] ?? []);
}
