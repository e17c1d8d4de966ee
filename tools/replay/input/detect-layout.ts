// Decides how references and their operations are arranged on lines that have no header.
import { ambiguous } from "./detect-notation.ts";
import { lineError, quoted } from "./lines.ts";
import type { ListStyle } from "./list-reader.ts";
import type { RowStyle } from "./row-reader.ts";
import type { SampleLine } from "./sample.ts";
import type { Body } from "./titles.ts";
import { HEX, type Notation } from "./values.ts";
import { isOperation, isPlainOperation } from "./words.ts";

/** The style of addresses that come one to a line, each with its operation. */
export function detectRows(lines: readonly SampleLine[]): RowStyle | undefined {
  const isRow = ({ words }: SampleLine): boolean =>
    words.length > 1 && words.length <= 4 && words.filter(isOperation).length === 1;
  const rows = lines.filter(isRow);
  if (rows.length * 2 <= lines.length) return undefined;
  const { words, text, number } = rows[0];
  const operation = words.findIndex(isOperation);
  // Pin's pinatrace puts the instruction's address first, with a colon.
  if (operation === 1 && words.length > 2 && /^\s*\w+:/.test(text)) return { operation, address: 2 };
  if (words.length === 2) return { operation, address: 1 - operation };
  const wide = words.flatMap((word, field) =>
    field !== operation && /^0x|^[\da-f]{6,}$/i.test(word) ? field : [],
  );
  if (wide.length > 1 && !(wide[0] < 2 && /^\d+$/.test(words[wide[1]]))) {
    if (lines.length === 1) return undefined;
    throw lineError(
      number,
      text,
      'it is ambiguous which field is the address: add a header with an "address" column',
    );
  }
  return { operation, address: wide[0] ?? (operation === 0 ? 1 : operation - 1) };
}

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
    throw ambiguous(
      "R and W could be operations or the names of pages",
      "--format pages for operations, or --format names",
    );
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

/** Refuses what would read as a list, but may well be a table or hold numbers such as 1,024. */
export function checkIsList({ titles, lines }: Body, notation: Notation): void {
  if (lines.length === 0) return;
  const [first] = lines;
  const example = `line ${first.number}, ${quoted(first.text)},`;
  if (notation === "numbers" && hasThousands(lines))
    throw ambiguous(
      "its commas could separate pages or thousands",
      "--format pages if they separate pages, or else remove them",
    );

  const width = first.words.length;
  const pages = first.words.filter((word) => !isOperation(word)).length;
  if (lines.length < 2 || pages < 2 || lines.some(({ words }) => words.length !== width)) return;
  const columns = first.words.map((_, column) => lines.map(({ words }) => words[column]));
  const heading = titles.at(-1)?.words ?? [];
  const isLong = lines.length >= 5 && lines.length > width;
  const isTable =
    (heading.length === width && !heading.some((word) => /^\d/.test(word))) ||
    (pages === width - 1 && columns.some((column) => column.every(isOperation))) ||
    (isLong && width <= 6 && columns.some(isRising) && !columns.every(isRising)) ||
    (isLong && width <= 3 && columns.some(isCode) && !columns.every(isCode)) ||
    (notation === "addresses" && columns.some(isCode) && columns.some((column) => HEX.test(column[0])));
  if (!isTable) return;
  const choices =
    notation === "addresses"
      ? '--format addresses to read every field as an address, or add a header with an "address" column'
      : '--format pages to read every number as a page, or add a header with a "page" column';
  throw ambiguous(`${example} could be ${pages} references or one row of a table`, choices);
}

/** Whether a column only rises, as a time or a row number does. */
function isRising(column: readonly string[]): boolean {
  return column.every((word, at) => at === 0 || Number(word) > Number(column[at - 1]));
}

/** Whether a column could be an operation that is given as a digit. */
function isCode(column: readonly string[]): boolean {
  return column.every((word) => /^[012]$/.test(word));
}

function hasThousands(lines: readonly SampleLine[]): boolean {
  const groups = lines.flatMap(({ text }) => text.split(/,?\s+|[;"]/)).filter(Boolean);
  const withCommas = groups.filter((group) => /\d,\d/.test(group));
  return (
    groups.length > 1 &&
    withCommas.length > 0 &&
    withCommas.every((group) => /^[1-9]\d{0,2}(?:,\d{3}){1,2}$/.test(group))
  );
}
