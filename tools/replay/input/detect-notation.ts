// Decides whether words are page numbers, names or addresses.
import { UsageError } from "../../base/usage-error.ts";
import { Ambiguous, type Doubt } from "./doubts.ts";
import type { FormatName } from "./format-names.ts";
import { quoted } from "./lines.ts";
import { isPowerOfTwo } from "./references.ts";
import { fits, HEX, type Notation, PREFIXED_HEX } from "./values.ts";
import { isOperation, splitMarked } from "./words.ts";

/** Asks what a number is. `decimalFlags` select decimal addresses. */
export function numberDoubt(question: string, decimalFlags = "--format decimal-addresses"): Doubt {
  const readings = [
    { when: "they are decimal addresses", flags: decimalFlags },
    { when: "they are hexadecimal addresses", flags: "--format addresses" },
    { when: "they are page numbers", flags: "--format pages" },
  ];
  return { question, readings };
}

/** The notation that `--format` leaves no doubt about. */
export function notationNamed(format: string | undefined): (Notation & FormatName) | undefined {
  return format === "names" || format === "addresses" || format === "decimal-addresses" ? format : undefined;
}

/** The words without their operations. */
export function pageWords(words: readonly string[]): string[] {
  return words.filter((word) => !isOperation(word)).map((word) => splitMarked(word)?.[0] ?? word);
}

export function mostly(words: readonly string[], test: (word: string) => boolean): boolean {
  return words.length > 0 && words.filter(test).length * 2 >= words.length;
}

/** The notation of most of the words, so that a damaged one is reported and does not change the format. */
export function notationOfPages(words: readonly string[]): Notation {
  const isLabel = (word: string): boolean => word.length > 1 && fits("labels", word);
  // R1 and W2 are operations on pages, unless they stand among names such as P1.
  if (mostly(words, isLabel) && mostly(words.filter(isLabel), (word) => !splitMarked(word))) return "labels";
  const pages = pageWords(words);
  if (mostly(pages, (word) => /^[-+]?\d/.test(word))) return "numbers";
  return pages.length === 0 || mostly(pages, (word) => fits("letters", word)) ? "letters" : "names";
}

/** Whether the words can only be hexadecimal. Short ones such as A1 are names. */
export function areHex(pages: readonly string[]): boolean {
  if (!mostly(pages, (word) => HEX.test(word))) return false;
  if (mostly(pages, (word) => PREFIXED_HEX.test(word))) return true;
  const long = pages.filter((word) => word.length >= 4 && HEX.test(word));
  const hasDigits = long.some((word) => /\d/.test(word) || word.length >= 8);
  return hasDigits && long.length * 4 >= pages.length && long.some((word) => /[a-fx]/i.test(word));
}

/** Whether addresses are too many to lack the digits a to f by chance. Their last digits vary the most. */
export function areDecimal(addresses: readonly string[]): boolean {
  return (
    addresses.every((word) => /^\d+$/.test(word)) &&
    new Set(addresses.map((word) => word.slice(-2))).size >= 12
  );
}

/** Whether many numbers hardly ever repeat or follow one another. Pages and disk blocks do one or the other. */
function areScattered(numbers: readonly string[]): boolean {
  const all = new Set(numbers.map(Number));
  const lone = [...all].filter((number) => !all.has(number + 1));
  return numbers.length >= 50 && lone.length >= 0.9 * numbers.length;
}

export interface NotationContext {
  readonly pageSize: number | undefined;
  /** The flags that would read this trace as decimal addresses. */
  readonly decimalFlags: string | undefined;
  readonly doubts: Doubt[];
}

/** `words` are the pages and operations of lines with no header to say what they are. */
export function detectNotation(words: readonly string[], context: NotationContext): Notation {
  const { pageSize, decimalFlags, doubts } = context;
  const pages = pageWords(words);
  if (areHex(pages)) {
    const isTiny = (word: string): boolean => PREFIXED_HEX.test(word) && word.length <= 5;
    if (pageSize === undefined && pages.length === words.length && pages.every(isTiny))
      throw new Ambiguous({
        question: `numbers like ${quoted(pages[0])} could be pages, or addresses that are all in page 0`,
        readings: [
          { when: "they are page numbers", flags: "--format pages" },
          { when: "they are addresses", flags: "--format addresses and the --page-size" },
        ],
      });
    return "addresses";
  }
  const notation = notationOfPages(words);
  const numbers = pages.filter((word) => /^\d+$/.test(word));
  if (notation !== "numbers" || numbers.length === 0) return notation;
  if (numbers.length > 1 && numbers.every((word) => /^[01]{16,}$/.test(word)))
    throw new UsageError(
      `numbers like ${quoted(numbers[0])} look binary: write them in hexadecimal or decimal`,
    );
  if (pageSize !== undefined && numbers.length > 1 && numbers.every((word) => Number(word) < pageSize))
    doubts.push(
      numberDoubt(
        "because of --page-size the numbers were read as addresses, and the first ones are all in page 0",
      ),
    );
  if (pageSize !== undefined && !isPowerOfTwo(pageSize)) return "decimal-addresses";

  const hasOperations = (words.length - pages.length) * 4 >= words.length;
  const isWide = (word: string): boolean => word.length >= 8;
  const padded = numbers.find((word) => /^0\d{3}/.test(word));
  const isPaddedWide = padded !== undefined && isWide(padded);
  const example = quoted(padded ?? numbers.find(isWide) ?? numbers[0]);
  if (hasOperations && (isPaddedWide || numbers.every(isWide))) {
    if (areDecimal(pages) && !padded) return "decimal-addresses";
    if (numbers.length === pages.length && (!padded || areDecimal(pages)))
      doubts.push(
        numberDoubt(
          `numbers like ${example} were read as hexadecimal, but none has a digit from a to f`,
          decimalFlags,
        ),
      );
    return "addresses";
  }
  if (pageSize !== undefined && !isPaddedWide) return "decimal-addresses";
  if (padded || numbers.every((word) => word.length >= (hasOperations ? 6 : 8)))
    throw new Ambiguous(numberDoubt(`numbers like ${example} could be pages or addresses`, decimalFlags));
  if ((hasOperations || areScattered(numbers)) && mostly(numbers, (word) => word.length >= 5))
    doubts.push(
      numberDoubt(
        `numbers like ${example} were read as pages, but are large enough to be addresses`,
        decimalFlags,
      ),
    );
  return notation;
}

/** The notation of a column that is known to hold pages. */
export function notationOfCells(cells: readonly string[]): Notation {
  const isNumber = (cell: string): boolean => /^(?:[-+]?[\d.,]+(?:E[-+]?\d+)?|0x[\da-f]+)$/i.test(cell);
  const isBareHex = areHex(cells) && !/^0x/i.test(cells[0]);
  return cells.length === 0 || (!isBareHex && mostly(cells, isNumber)) ? "numbers" : "keys";
}
