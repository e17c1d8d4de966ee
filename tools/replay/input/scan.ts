// What the quick paths use to parse bytes. Their text always ends in a line feed, which stops every loop.
import { WRITE } from "../trace.ts";

const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;
export const SPACE = 0x20;
export const HASH = 0x23;
export const COMMA = 0x2c;
const QUOTE = 0x22;
export const DASH = 0x2d;
const SLASH = 0x2f;
const COLON = 0x3a;
const ZERO = 0x30;
const SEMICOLON = 0x3b;
/** Setting this bit of an ASCII letter makes it lower case. */
export const LOWER = 0x20;
const LETTER_A = 0x61;
const LETTER_X = 0x78;
/** In place of a position or a table's entry: this is not what was expected. */
export const NONE = -1;

function tableOf(characters: string, entryOf: (character: string) => number): Int8Array {
  const table = new Int8Array(256).fill(NONE);
  for (const character of characters) table[character.charCodeAt(0)] = entryOf(character);
  return table;
}

const HEX_DIGITS = tableOf("0123456789abcdefABCDEF", (digit) => Number.parseInt(digit, 16));

/** A table of the flags of these one-letter operations. */
export function operationTable(letters: string): Int8Array {
  return tableOf(letters, (letter) => (/[wsm1]/i.test(letter) ? WRITE : 0));
}

export const OPERATION_LETTERS = operationTable("rliwsmRLIWSM");

/** The halves of the number that was scanned last. */
export const scanned = new Int32Array(2);

export function isSeparator(byte: number): boolean {
  return byte === SPACE || byte === COMMA || byte === TAB || byte === SEMICOLON;
}

export function skipSeparators(bytes: Buffer, start: number): number {
  let at = start;
  while (isSeparator(bytes[at])) at++;
  return at;
}

export function skipDigits(bytes: Buffer, start: number): number {
  let at = start;
  while ((bytes[at] - ZERO) >>> 0 < 10) at++;
  return at;
}

/** Skips what stands between two fields: separators, and the colon of `0x400a10: W`. */
export function skipGap(bytes: Buffer, at: number): number {
  return skipSeparators(bytes, bytes[at] === COLON && isSeparator(bytes[at + 1]) ? at + 1 : at);
}

/** Skips letters and digits, and returns where they end, or NONE if there are none. */
export function skipWord(bytes: Buffer, start: number): number {
  let at = start;
  while ((bytes[at] - ZERO) >>> 0 < 10 || ((bytes[at] | LOWER) - LETTER_A) >>> 0 < 26) at++;
  return at === start ? NONE : at;
}

/** Skips the word, in either case, or else just one character. */
export function skipSpelled(bytes: Buffer, start: number, word: string): number {
  for (let at = 0; at < word.length; at++)
    if ((bytes[start + at] | LOWER) !== word.charCodeAt(at)) return start + 1;
  return start + word.length;
}

/** Where a cell ends, or NONE if it is empty or may hold a quote or a comment. */
export function skipPlainCell(bytes: Buffer, start: number, delimiter: number): number {
  let at = start;
  for (let byte = bytes[at]; byte !== delimiter && byte !== LF && byte !== CR; byte = bytes[++at])
    if (byte === QUOTE || byte === HASH || byte === SLASH) return NONE;
  return at === start ? NONE : at;
}

/** The start of the next line if this one ends at `at`, or else NONE. */
export function pastLineEnd(bytes: Buffer, at: number): number {
  if (bytes[at] === LF) return at + 1;
  if (bytes[at] !== CR) return NONE;
  return bytes[at + 1] === LF ? at + 2 : at + 1;
}

/** Scans 1 to 16 hexadecimal digits, and returns where they end, or NONE. */
export function scanHex(bytes: Buffer, start: number): number {
  let low = 0;
  let high = 0;
  let at = start;
  for (let digit = HEX_DIGITS[bytes[at]]; digit >= 0; digit = HEX_DIGITS[bytes[++at]]) {
    high = (high << 4) | (low >>> 28);
    low = (low << 4) | digit;
  }
  scanned[0] = low;
  scanned[1] = high;
  return at === start || at - start > 16 ? NONE : at;
}

/** The same, after an optional `0x`. */
export function scanPrefixedHex(bytes: Buffer, at: number): number {
  return scanHex(bytes, bytes[at] === ZERO && (bytes[at + 1] | LOWER) === LETTER_X ? at + 2 : at);
}

/** Scans 1 to 15 decimal digits, which a double holds exactly, and returns where they end, or NONE. */
export function scanDecimal(bytes: Buffer, start: number): number {
  let low = 0;
  let at = start;
  for (let digit = bytes[at] - ZERO; digit >>> 0 < 10; digit = bytes[++at] - ZERO)
    low = (Math.imul(low, 10) + digit) | 0;
  scanned[0] = low;
  scanned[1] = 0;
  if (at - start > 9) return scanHighHalf(bytes, start, at);
  return at === start ? NONE : at;
}

function scanHighHalf(bytes: Buffer, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) value = value * 10 + (bytes[at] - ZERO);
  scanned[1] = value / 2 ** 32;
  return end - start > 15 ? NONE : end;
}
