// The notes of swap and of the files: for each block its number, a length and that many bytes. Zeros have length 0.
import { PAGE_SIZE } from "../../../machine/ram.ts";
import { ByteReader } from "../../binary/elf/byte-reader.ts";
import { damaged } from "./format.ts";
import { words } from "./notes.ts";
import { isZero, ZERO_PAGE } from "./pages.ts";

export function encodeBlocks(blocks: ReadonlyMap<number, Uint8Array>): Uint8Array {
  return Buffer.concat(
    [...blocks].flatMap(([block, page]) =>
      isZero(page) ? [words([block, 0])] : [words([block, PAGE_SIZE]), page],
    ),
  );
}

/** The device has `count` blocks, and a message calls one a `noun`. */
export function decodeBlocks(records: Uint8Array, count: number, noun: string): Map<number, Uint8Array> {
  const reader = new ByteReader(records, `the dump's copy of the ${noun}s`);
  const blocks = new Map<number, Uint8Array>();
  while (!reader.atEnd) {
    const [block, length] = [reader.u32(), reader.u32()];
    if (block >= count) throw damaged(`it has ${noun} ${block}, but the disk has ${count}`);
    if (blocks.has(block)) throw damaged(`it has ${noun} ${block} twice`);
    if (length !== 0 && length !== PAGE_SIZE) throw damaged(`${noun} ${block} has ${length} bytes`);
    blocks.set(block, length === 0 ? ZERO_PAGE : reader.take(length));
  }
  return blocks;
}
