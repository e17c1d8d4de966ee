// Decides how to read a list, which has any number of references on a line.
import { Ambiguous, type Doubt } from "./doubts.ts";
import { lineError, quoted } from "./lines.ts";
import type { ListStyle } from "./list-reader.ts";
import type { SampleLine } from "./sample.ts";
import { NAMES_ADVICE, type Notation } from "./values.ts";
import { isOperation, isPlainOperation } from "./words.ts";

const NO_OPERATIONS: ListStyle = { operations: "none", allLetters: false };

/** Decides where the operations of a list stand. `isChosen` is true if `--format` was given. */
export function detectList(
  lines: readonly SampleLine[],
  notation: Notation,
  isChosen: boolean,
  notes: string[],
): ListStyle {
  if (notation === "names" && isChosen) return NO_OPERATIONS;
  if (notation === "letters") return detectLetters(lines, isChosen, notes);
  const words = lines.flatMap((line) => line.words);
  const isFirst = isOperation(words[0] ?? "");
  const isRegular = alternates(words, isOperation);
  if (!isRegular && words.some(isLoneMark))
    notes.push(`took each lone R or W for the operation of the page ${isFirst ? "after" : "before"} it`);
  const allLetters = notation.endsWith("addresses") || (isRegular && notation !== "names");
  return { operations: isFirst ? "before" : "after", allLetters };
}

/** Among letters, a lone R or W is a page, unless there is a sign that it is an operation. */
function detectLetters(lines: readonly SampleLine[], isChosen: boolean, notes: string[]): ListStyle {
  const words = lines.flatMap((line) => line.words);
  const withOperations: ListStyle = {
    operations: isPlainOperation(words[0] ?? "") ? "before" : "after",
    allLetters: false,
  };
  const letters = new Set(words.filter((word) => !isPlainOperation(word)));
  const twin = [...letters].find((word) => word !== word.toUpperCase() && letters.has(word.toUpperCase()));
  if (twin) notes.push(`took ${quoted(twin)} and ${quoted(twin.toUpperCase())} for different pages`);

  if (isChosen) return withOperations;
  // `read A`, with the operation spelled out, leaves no doubt.
  if (words.some((word) => word.length > 1 && isOperation(word))) return withOperations;
  if (alternates(words, isLoneMark)) {
    if (lines.length > 1 && lines.every((line) => line.words.length === 2)) return withOperations;
    throw new Ambiguous({
      question: "R and W could be operations or the names of pages",
      readings: [
        { when: "they are operations", flags: "--format pages" },
        { when: "they are pages", flags: "--format names" },
      ],
    });
  }
  if (words.some(isLoneMark))
    notes.push("took R and W for the names of pages; --format pages takes them for operations");
  return NO_OPERATIONS;
}

function isLoneMark(word: string): boolean {
  return /^[rw]$/i.test(word);
}

/** Whether every second word passes the test, and no other. */
function alternates(words: readonly string[], test: (word: string) => boolean): boolean {
  return words.length > 1 && words.every((word, at) => at === 0 || test(word) !== test(words[at - 1]));
}

/** Asks whether `ABCDABE` or `7012030` is one reference. */
export function runTogetherDoubt(lines: readonly SampleLine[]): Doubt | undefined {
  const words = lines.flatMap((line) => line.words);
  const [first] = words;
  const isRun =
    words.length === 1
      ? /^(?:\d{4,}|\p{L}{3,})$/u.test(first)
      : /^(?:(?=.*[2-9])\d{21,}|\p{Lu}{4,})$/u.test(first) &&
        words.every((word) => /^(?:\d+|\p{Lu}+)$/u.test(word) && !(word.length > 1 && isOperation(word))) &&
        new Set(words).size === words.length;
  if (!isRun) return undefined;
  return {
    question: `${quoted(first)} could be one reference, or one for each character`,
    readings: [
      { when: "each character is a page", flags: "--format characters" },
      { when: "it is one page", flags: /^\d{1,19}$/.test(first) ? "--format pages" : "--format names" },
    ],
  };
}

/** Refuses numbers such as 1,024. */
export function checkHasNoThousands(lines: readonly SampleLine[], format: string): void {
  const groups = lines.flatMap(({ text }) => text.split(/,?\s+|[;"]/)).filter(Boolean);
  const withCommas = groups.filter((group) => /\d,\d/.test(group));
  if (groups.length < 2 || withCommas.length === 0) return;
  if (withCommas.every((group) => /^[1-9]\d{0,2}(?:,\d{3}){1,2}$/.test(group)))
    throw new Ambiguous({
      question: "its commas could separate references, or thousands, in which case they must be removed",
      readings: [
        { when: "they separate references", flags: `--format ${format}` },
        ...(groups.every((group) => group.split(",").length === 2)
          ? [{ when: "they separate a process from its page", flags: "--columns pid,page" }]
          : []),
      ],
    });
}

/** Any text is a list of words. It is a trace if a word repeats, and they are on one line or one to a line. */
export function checkIsNotProse(lines: readonly SampleLine[], notes: string[]): void {
  const namesOn = ({ words }: SampleLine): string[] => words.filter((word) => !isOperation(word));
  const names = lines.flatMap(namesOn);
  const wordy = lines.length > 1 ? lines.find((line) => namesOn(line).length > 1) : undefined;
  if (wordy || new Set(names).size === names.length) {
    const { number, raw } = wordy ?? lines[0];
    throw lineError(number, raw, `these are not page numbers, letters or addresses; ${NAMES_ADVICE}`);
  }
  notes.push(`took every word for a page, from ${quoted(names[0])} on`);
}
