// Finds the lines of counts, such as the number of references or of frames, that many exercises' files have.
import type { Doubt } from "./doubts.ts";
import { quoted } from "./lines.ts";
import type { SampleLine } from "./sample.ts";

const MOST_COUNTS = 4;

/** How many of the first lines hold only a few numbers, and so could be counts. */
function candidatesIn(lines: readonly SampleLine[]): number {
  const isCounts = ({ words }: SampleLine): boolean =>
    words.length <= MOST_COUNTS && words.every((word) => /^(?:0|[1-9]\d{0,8})$/.test(word));
  const first = lines.slice(0, Math.min(MOST_COUNTS, lines.length - 1));
  const other = first.findIndex((line) => !isCounts(line));
  return other < 0 ? first.length : other;
}

/** How many of the first lines are counts, to judge by how they differ from the lines after them. */
export function countLines(lines: readonly SampleLine[]): number {
  const isSmall = (word: string): boolean => /^\d{1,5}$/.test(word);
  for (let length = candidatesIn(lines); length > 0; length--) {
    const rest = lines.slice(length);
    const width = rest[0].words.length;
    const isRegular = rest.length >= 4 && rest.slice(0, -1).every(({ words }) => words.length === width);
    // Among page numbers, one to a line, small ones may come before large ones by chance.
    const areLarge = rest.every(({ text }) => /^\s*\d+\s*$/.test(text));
    const isOtherKind = areLarge
      ? rest.length === 1 && rest[0].words[0].length >= 7 && lines[0].text.trim().length <= 2
      : !rest.some(({ words }) => words.every(isSmall));
    const standsOut = ({ words }: SampleLine): boolean =>
      (isOtherKind && words.every(isSmall)) ||
      (isRegular ? words.length !== width : width > 2 * words.length);
    if (lines.slice(0, length).every(standsOut)) return length;
  }
  return 0;
}

/**
 * Asks about a number at the start that equals the number of references after it. `total` includes the references
 * that the counts were taken for, and `referencesOn` gives those of one line.
 */
export function totalDoubt(
  lines: readonly SampleLine[],
  total: number,
  referencesOn: (line: SampleLine) => number,
): Doubt | undefined {
  let left = total;
  for (const [at, line] of lines.slice(0, candidatesIn(lines)).entries()) {
    left -= referencesOn(line);
    if (total - left > MOST_COUNTS || left <= total - left) break;
    if (referencesOn(line) > 2 && line.words.length === lines[at + 1].words.length) break;
    const holdsIt = ({ words }: SampleLine): boolean => words.includes(String(left));
    // A small number that is also a page further on is more likely a coincidence.
    const isChance = left < 4 || (left < (at === 0 ? 10 : 100) && lines.slice(at + 1).some(holdsIt));
    if (!isChance && lines.slice(0, at + 1).some(holdsIt)) return countsDoubt(lines.slice(0, at + 1));
  }
  const words = lines.flatMap((line) => line.words);
  const count = words
    .slice(0, 2)
    .find((word, at) => word === String(total - at - 1) && words.slice(at + 1).every(isBelow(word)));
  if (!count || total < 10 || referencesOn(lines[0]) < 2) return undefined;
  return {
    question: `${quoted(count)} was read as a page, but it is also the number of references after it. If it is a count, remove it`,
    readings: [{ when: "it is a page", flags: "--skip-lines 0" }],
  };
}

function isBelow(limit: string): (word: string) => boolean {
  return (word) => !(Number(word) >= Number(limit));
}

export function countsDoubt(counts: readonly SampleLine[]): Doubt {
  const last = counts[counts.length - 1].number;
  const text = quoted(counts.map((line) => line.text.trim()).join(" "));
  return {
    question: `${text} at the start was read as part of the trace, but it could be a count of references or frames`,
    readings: [
      { when: `the references start after line ${last}`, flags: `--skip-lines ${last}` },
      { when: "it is part of the trace", flags: "--skip-lines 0" },
    ],
  };
}

/** Asks about a number that stands alone after one long line of pages. Many exercises read the frames last. */
export function lastCountDoubt(lines: readonly SampleLine[]): Doubt | undefined {
  const [list, last] = lines;
  if (lines.length !== 2 || list.words.length <= MOST_COUNTS || !/^\s*[1-9]\d?\s*$/.test(last.text))
    return undefined;
  return {
    question: `${quoted(last.words[0])} on line ${last.number} was read as a page, but it could be the number of frames. If it is, remove it`,
    readings: [{ when: "it is a page", flags: "--format pages" }],
  };
}
