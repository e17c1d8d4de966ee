// Tells a title from the first line of references.
import { type Preamble, quoted } from "./lines.ts";
import type { SampleLine } from "./sample.ts";
import { END_MARK, HEX } from "./values.ts";
import { isOperation, splitMarked, wordsOf } from "./words.ts";

export interface Body {
  readonly preamble: Preamble;
  readonly titles: readonly SampleLine[];
  /** The lines after the titles that hold words, the first without its label. */
  readonly lines: readonly SampleLine[];
}

const LABEL = /^[^:=：]{1,160}[:=：]/;
const ENGLISH_LABEL = /ref|string|page|seq|trace|access|address/i;
const MOST_TITLES = 20;

/** A word of a sentence, as opposed to a page, an address or an operation. */
function isProse(word: string): boolean {
  return /^\p{L}[\p{L}\p{M}]/u.test(word) && !HEX.test(word) && !isOperation(word) && !splitMarked(word);
}

function looksLikeData(word: string): boolean {
  return !isProse(word) && /^(?:\p{L}|\w+)$/u.test(word);
}

/** A line with three references in a row, or with more of them than words, is data, however damaged. */
export function isTitle({ words, text }: SampleLine): boolean {
  if (/^\s*([-=*_~])\1{2,}\s*$/.test(text)) return true;
  const isData = words.map(looksLikeData);
  if (isData.some((_, at) => isData[at] && isData[at + 1] && isData[at + 2])) return false;
  if (words.length === 2 && words.some((word) => word.length === 1 && isOperation(word))) return false;
  return isProse(words[0]) || words.filter(isProse).length > words.filter((word) => /^\d/.test(word)).length;
}

/** The label that starts a line of references, in any language, or "". */
function labelOf({ text }: SampleLine, isLast: boolean): string {
  const label = LABEL.exec(text)?.[0] ?? "";
  const isName = label.endsWith("=")
    ? /^\s*\p{L}/u.test(label) && text[label.length] !== ">"
    : wordsOf(label).some(isProse);
  if (!isName || /size|frame/i.test(label)) return "";
  const words = wordsOf(text.slice(label.length)).filter((word) => word !== END_MARK);
  if (isLast && words.length === 1 && /^(?:\d{5,}|[A-Z]{5,})$/.test(words[0])) return label;
  // "Marcos: 3" is a setting, and so a title. An unknown label needs three references after it.
  return words.length >= (ENGLISH_LABEL.test(label) ? 2 : 3) && words.every(looksLikeData) ? label : "";
}

/** Among pages that are run together, as in `ABCXAB`, only a phrase or a rule is a title. */
export function isPhrase(line: SampleLine): boolean {
  return isTitle(line) && !/^\s*[\p{L}\d]+\s*$|^[\p{Lu}\s]+$/u.test(line.text);
}

/** Splits off the titles, and a label such as "Reference string:". Each is mentioned in `notes`. */
export function bodyOf(sample: readonly SampleLine[], notes: string[], isSkipped = isTitle): Body {
  const lines = linesOf(sample);
  const titles: SampleLine[] = [];
  let label = "";
  while (lines.length > 0 && titles.length < MOST_TITLES) {
    const line = lines[0];
    label = labelOf(line, lines.length === 1);
    if (label) {
      const text = line.text.slice(label.length);
      lines[0] = { ...line, text, words: wordsOf(text) };
      break;
    }
    if (!isSkipped(line) || (isLabelLike(line) && lines.length > 1 && isLabelLike(lines[lines.length - 1])))
      break;
    titles.push(line);
    lines.shift();
  }
  // With nothing but titles, the words themselves are the pages.
  if (lines.every(isSkipped) && !label) return wholeBody(sample);
  for (const { number, text } of titles) notes.push(`skipped line ${number} as a title: ${quoted(text)}`);
  if (label) notes.push(`skipped the label ${quoted(label)} on line ${lines[0].number}`);
  return { preamble: { lines: lines[0].number - 1, label: label.length }, titles, lines };
}

/** For a format in which any word is a page, so that nothing can be a title. */
export function wholeBody(sample: readonly SampleLine[]): Body {
  return {
    preamble: { lines: 0, label: 0 },
    titles: [],
    lines: linesOf(sample),
  };
}

/** The lines that hold words. A closing -1 is left out, since it says nothing about the format. */
function linesOf(sample: readonly SampleLine[]): SampleLine[] {
  const lines = sample.filter(({ words }) => words.length > 0);
  const last = lines.pop();
  if (!last || last.words.every((word) => word === END_MARK)) return lines;
  const isClosed = last.words.at(-1) === END_MARK && lines.at(-1)?.words.at(-1) !== END_MARK;
  return [...lines, isClosed ? { ...last, words: last.words.slice(0, -1) } : last];
}

function isLabelLike({ words }: SampleLine): boolean {
  return words.every((word) => /^\p{L}+[_-]?\d+$/u.test(word));
}
