// ELF notes: three words (the sizes of the name and the contents, and a type), then both, padded to words.
import { ByteReader } from "../../binary/elf/byte-reader.ts";

const LONGEST_OWNER = 32;

export interface Note {
  readonly owner: string;
  readonly type: number;
  readonly contents: Uint8Array;
}

/** Encodes 32-bit values, signed or not, as little-endian words. */
export function words(values: readonly number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [index, value] of values.entries()) bytes.writeUInt32LE(value >>> 0, 4 * index);
  return bytes;
}

/** The pieces of a note, in order. */
export function encodeNote({ owner, type, contents }: Note): Uint8Array[] {
  const name = Buffer.from(`${owner}\0`);
  const padded = (bytes: Uint8Array): Uint8Array[] => [bytes, new Uint8Array(paddingAfter(bytes.length))];
  return [words([name.length, contents.length, type]), ...padded(name), ...padded(contents)];
}

export function* decodeNotes(segment: Uint8Array): Generator<Note> {
  const reader = new ByteReader(segment, "the dump's table of notes");
  const padded = (length: number): Uint8Array =>
    reader.take(length + paddingAfter(length)).subarray(0, length);
  while (!reader.atEnd) {
    const [nameBytes, contentBytes, type] = [reader.u32(), reader.u32(), reader.u32()];
    const owner = String.fromCharCode(...padded(nameBytes).subarray(0, -1).subarray(0, LONGEST_OWNER));
    yield { owner, type, contents: padded(contentBytes) };
  }
}

function paddingAfter(length: number): number {
  return -length & 3;
}
