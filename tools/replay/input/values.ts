// The ways in which a word stands for a page.
import { quoted, Unreadable } from "./lines.ts";
import type { References } from "./references.ts";
import { NONE, scanDecimal, scanned, scanPrefixedHex } from "./scan.ts";

export type Notation =
  "numbers" | "letters" | "labels" | "names" | "keys" | "addresses" | "decimal-addresses";

/** A data frame writes 7 as 7.0, so that is accepted. 7.000 is not, since it could mean 7,000. */
const NUMBER = /^(?:\d+(?:\.00?)?|0x[\da-f]+)$/i;
export const HEX = /^(?:0x)?[\da-f]+$/i;
export const PREFIXED_HEX = /^0x[\da-f]+$/i;

/** A program that reads pages until it meets this is a common exercise, so many files end with it. */
export const END_MARK = "-1";

export const NAMES_ADVICE =
  "--format names takes every word for a page, --format characters every character, and --columns one field of each row";

/** The words that each notation takes, and what a message calls them. */
const FORMS: Readonly<Record<Notation, readonly [RegExp, string]>> = {
  numbers: [NUMBER, "a page number"],
  letters: [/^\p{L}$/u, "a page letter"],
  labels: [/^\p{L}+[_-]?\d+$|^\p{L}$/u, "a page name like the others"],
  names: [/^[\p{L}\p{N}_/][\p{L}\p{M}\p{N}_./-]*$/u, "a page name"],
  keys: [/^(?!#[A-Z/0]+[!?]?$|\d\.\d+E\+\d+$)./, "a key"],
  addresses: [HEX, "a hexadecimal address"],
  "decimal-addresses": [NUMBER, "a decimal address"],
};

export function fits(notation: Notation, word: string): boolean {
  return FORMS[notation][0].test(word);
}

export function nameInDecimal(low: number, high: number): string {
  return high === 0 ? String(low >>> 0) : String((BigInt(high >>> 0) << 32n) | BigInt(low >>> 0));
}

export function nameInHex(low: number, high: number): string {
  const digits = (low >>> 0).toString(16);
  return high === 0 ? `0x${digits}` : `0x${(high >>> 0).toString(16)}${digits.padStart(8, "0")}`;
}

/** 1.23E+02 is 123. 1.23E+05 stays as it is, since it may have lost digits. */
function withoutExponent(word: string): string {
  const parts = /^(\d)(?:\.(\d+))?E\+(\d+)$/i.exec(word);
  if (!parts) return word;
  const [, first, fraction = "", exponent] = parts;
  const places = Number(exponent);
  const isExact = fraction.length >= places && !/[1-9]/.test(fraction.slice(places));
  return isExact ? first + fraction.slice(0, places) : word;
}

/** Turns words into references. Named pages are numbered as they first appear. */
export class Values {
  readonly areAddresses: boolean;
  /** Whether the end mark has been read. */
  isClosed = false;
  readonly areNamed: boolean;
  private readonly isHex: boolean;
  private readonly names: string[] = [];
  private readonly numbers = new Map<string, number>();

  constructor(
    readonly notation: Notation,
    readonly out: References,
  ) {
    this.isHex = notation === "addresses";
    this.areAddresses = this.isHex || notation === "decimal-addresses";
    this.areNamed = !this.areAddresses && notation !== "numbers";
  }

  /** The quick path: adds the plain number at `start` as a read, and returns where it ends, or NONE. */
  scan(bytes: Buffer, start: number): number {
    if (this.areNamed || this.isClosed) return NONE;
    const end = this.isHex ? scanPrefixedHex(bytes, start) : scanDecimal(bytes, start);
    if (this.areAddresses) this.out.addAddress(scanned[0], scanned[1], 0);
    else this.out.addPage(scanned[0], scanned[1], 0);
    return end;
  }

  add(word: string, flags: number): void {
    if (word === END_MARK && this.notation !== "keys") this.isClosed = true;
    else if (this.isClosed)
      throw new Unreadable(`${quoted(word)} comes after the ${END_MARK} that ends the trace`);
    else if (this.areNamed) this.out.addPage(this.numbers.get(word) ?? this.numberNewName(word), 0, flags);
    else this.addNumber(this.isHex ? word : withoutExponent(word), flags);
  }

  nameOf(low: number, high: number): string {
    if (this.areNamed) return this.names[low];
    // With pages of 100 bytes, the decimal address 1234 is in page 12, and 0xc would hide that.
    const isInHex = this.isHex || (this.areAddresses && this.out.pageShift !== NONE);
    return isInHex ? nameInHex(low, high) : nameInDecimal(low, high);
  }

  private numberNewName(name: string): number {
    this.check(name);
    // A copy, since a slice would keep its whole line in memory.
    const copy = Buffer.from(name).toString();
    this.numbers.set(copy, this.names.length);
    return this.names.push(copy) - 1;
  }

  private addNumber(word: string, flags: number): void {
    this.check(word);
    const literal = this.isHex && !PREFIXED_HEX.test(word) ? `0x${word}` : word;
    const value = Number(literal);
    let low = value | 0;
    let high = (value / 2 ** 32) | 0;
    if (!Number.isSafeInteger(value)) {
      const exact = BigInt(literal.replace(/\.0+$/, ""));
      if (exact >> 64n) throw new Unreadable(`${quoted(word)} does not fit in 64 bits`);
      low = Number(exact & 0xffffffffn) | 0;
      high = Number(exact >> 32n) | 0;
    }
    if (this.areAddresses) this.out.addAddress(low, high, flags);
    else this.out.addPage(low, high, flags);
  }

  private check(word: string): void {
    if (!fits(this.notation, word)) throw new Unreadable(this.faultOf(word));
  }

  private faultOf(word: string): string {
    if (/\dE[+-]\d+$|^\d\.\d+E\d+$/i.test(word))
      return `${quoted(word)} was rounded by a spreadsheet: format the column as text and export it again`;
    const fault = `${quoted(word)} is not ${FORMS[this.notation][1]}`;
    if (!this.areNamed && HEX.test(word) && (word.length > 3 || /^\d/.test(word)))
      return `${fault}; --format addresses reads the trace as hexadecimal addresses`;
    const couldBeName = !this.areAddresses && fits("names", word) && /\p{L}/u.test(word);
    if (!couldBeName) return fault;
    return `${fault}; if it is no part of the trace, remove it, or skip the lines above the trace with --skip-lines. Otherwise, ${NAMES_ADVICE}`;
  }
}
