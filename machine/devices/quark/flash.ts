// The Galileo's flash memory. All that it holds here is the platform data, in which a kernel finds its MAC address.
import type { Bus } from "../../pc/bus.ts";
import { crc32 } from "../crc32.ts";

const PLATFORM_DATA = 0xfff10000;
const NAME_BYTES = 10;
const GALILEO = 6;
const ERASED = 0xff;

const ITEMS = [
  item(1, "PlatformID", le16(GALILEO)),
  item(3, "1st MAC", [0x98, 0x4f, 0xee, 0, 0, 1]),
  item(4, "2nd MAC", [0x98, 0x4f, 0xee, 0, 0, 2]),
].flat();

/** The header has a signature, and the length and the check of the items that follow it. */
const RECORD = [
  ...letters("PDAT", 4),
  ...le16(ITEMS.length),
  0,
  0,
  ...crc32(Uint8Array.from(ITEMS)),
  ...ITEMS,
];

export function addFlash(memory: Bus): void {
  memory.attach(PLATFORM_DATA, RECORD.length, {
    read: (offset) => [3, 2, 1, 0].reduce((word, at) => (word << 8) | (RECORD[offset + at] ?? ERASED), 0),
    write: () => {},
  });
}

/** An item has an ID, its data's length, a name and a version, and then the data. */
function item(id: number, name: string, data: readonly number[]): number[] {
  return [...le16(id), ...le16(data.length), ...letters(name, NAME_BYTES), ...le16(0), ...data];
}

function letters(text: string, length: number): number[] {
  return [...text.padEnd(length, "\0")].map((letter) => letter.charCodeAt(0));
}

function le16(value: number): number[] {
  return [value & 0xff, value >> 8];
}
