// What the quick paths use to parse bytes. Their text always ends in a line feed, which stops every loop.
import { WRITE } from "../trace.ts";

const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;
export const SPACE = 0x20;
export const HASH = 0x23;
export const COMMA = 0x2c;
const ZERO = 0x30;
const SEMICOLON = 0x3b;
/** Setting this bit of an ASCII letter makes it lower case. */
export const LOWER = 0x20;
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
  return tableOf(letters, (letter) => (/[wsm]/i.test(letter) ? WRITE : 0));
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
