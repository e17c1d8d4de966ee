// Decides whether words are page numbers, names or addresses.
import { UsageError } from "../../base/usage-error.ts";
import type { FormatName } from "./format-names.ts";
import { quoted } from "./lines.ts";
import { fits, HEX, type Notation, PREFIXED_HEX } from "./values.ts";
import { isOperation, splitMarked } from "./words.ts";

export function ambiguous(doubt: string, choices: string): UsageError {
  return new UsageError(`it is ambiguous: ${doubt}. Choose ${choices}`);
}

export function pagesOrAddresses(example: string): UsageError {
  return ambiguous(
    `${quoted(example)} could be a page number or an address`,
    "--format pages, --format addresses (hexadecimal) or --format decimal-addresses",
  );
}

/** The notation that `--format` leaves no doubt about. */
export function notationNamed(format: string | undefined): (Notation & FormatName) | undefined {
  return format === "names" || format === "addresses" || format === "decimal-addresses" ? format : undefined;
}

/** The words without their operations. */
function pageWords(words: readonly string[]): string[] {
  return words.filter((word) => !isOperation(word)).map((word) => splitMarked(word)?.[0] ?? word);
}

function mostly(words: readonly string[], test: (word: string) => boolean): boolean {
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

/** `words` are those of lines with no header to say what they are. */
export function detectNotation(words: readonly string[], pageSize: number | undefined): Notation {
  const pages = pageWords(words);
  if (areHex(pages)) {
    const isTiny = (word: string): boolean => PREFIXED_HEX.test(word) && word.length <= 5;
    if (pageSize === undefined && pages.length === words.length && pages.every(isTiny))
      throw ambiguous(
        `numbers like ${quoted(pages[0])} could be pages, or addresses that are all in page 0`,
        "--format pages, or --format addresses with a --page-size",
      );
    return "addresses";
  }
  const notation = notationOfPages(words);
  const numbers = pages.filter((word) => /^\d+$/.test(word));
  if (notation !== "numbers" || numbers.length === 0) return notation;

  const hasOperations = (words.length - pages.length) * 4 >= words.length;
  const isWide = (word: string): boolean => word.length >= 8;
  // With a third field, half of the numbers are short.
  const hasThirdField = (words.length - pages.length) * 2.5 <= words.length;
  if (hasOperations && (hasThirdField ? mostly(numbers, isWide) : numbers.every(isWide))) return "addresses";
  const padded = numbers.find((word) => /^0\d{3}/.test(word));
  if (padded && hasOperations && isWide(padded)) return "addresses";
  if (padded || numbers.every((word) => word.length >= (hasOperations ? 6 : 8)))
    throw pagesOrAddresses(padded ?? numbers[0]);
  return notation;
}
