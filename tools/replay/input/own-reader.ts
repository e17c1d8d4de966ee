// What `run --trace-out` writes: `R 1 01000ffc`, or `+W 1 01001000` from the same instruction.
import { JOINED, WRITE } from "../trace.ts";
import { type LineReader, Unreadable } from "./lines.ts";
import type { References } from "./references.ts";
import { NONE, pastLineEnd, SPACE, scanDecimal, scanHex, scanned } from "./scan.ts";
import { nameInHex } from "./values.ts";

export const OWN_HEADER = /^\s*# xinu-mem trace (\d+)/;
export const OWN_VERSION = 1;
export const OWN_RECORD = /^\s*(\+?)([RW])\s+(\d{1,9})\s+([\da-fA-F]{8})\s*$/;
const PLUS = 0x2b;
const LETTER_R = 0x52;
const LETTER_W = 0x57;

/** The address space is the high half of a page. */
export function nameWithSpace(low: number, high: number): string {
  return `${high}:${nameInHex(low, 0)}`;
}

export class OwnReader implements LineReader {
  constructor(private readonly out: References) {}

  quick(bytes: Buffer, start: number): number {
    const { out } = this;
    const isJoined = bytes[start] === PLUS;
    const at = isJoined ? start + 1 : start;
    if ((bytes[at] !== LETTER_R && bytes[at] !== LETTER_W) || bytes[at + 1] !== SPACE) return NONE;
    const gap = scanDecimal(bytes, at + 2);
    const space = scanned[0];
    if (gap === NONE || gap > at + 11 || bytes[gap] !== SPACE || (isJoined && out.length === 0)) return NONE;
    if (scanHex(bytes, gap + 1) !== gap + 9) return NONE;
    out.addAddress(scanned[0], 0, (isJoined ? JOINED : 0) | (bytes[at] === LETTER_W ? WRITE : 0));
    out.high[out.length - 1] = space;
    return pastLineEnd(bytes, gap + 9);
  }

  general(text: string): void {
    const { out } = this;
    const record = OWN_RECORD.exec(text);
    if (!record) throw new Unreadable('it is not a record such as "R 1 01000ffc"');
    const [, plus, operation, space, address] = record;
    if (plus && out.length === 0) throw new Unreadable("there is no line before it for the + to join");
    const flags = (plus ? JOINED : 0) | (operation === "W" ? WRITE : 0);
    out.addAddress(Number.parseInt(address, 16), 0, flags);
    out.high[out.length - 1] = Number(space);
  }
}
