// Lays out an ELF32 core file: its header, the program headers, each segment's bytes, and a checksum.

import { UsageError } from "../../base/usage-error.ts";
import { EM_386, ET_CORE, PF_R, PF_W, PF_X } from "../../binary/elf/elf-file.ts";
import { CHECKSUM_BYTES, checksumOf } from "./format.ts";
import { words } from "./notes.ts";

export interface Segment {
  readonly type: number;
  readonly virtualAddress: number;
  readonly physicalAddress: number;
  /** Its bytes in the file. */
  readonly pieces: readonly Uint8Array[];
  readonly memorySize: number;
}

/** 32-bit, little-endian, ELF version 1. */
const IDENTIFICATION = Buffer.from("\x7fELF\x01\x01\x01".padEnd(16, "\0"));
const HEADER_BYTES = 52;
const PROGRAM_HEADER_BYTES = 32;
const ALIGNMENT = 4;
/** Node reads no larger file. */
const MOST_BYTES = 2 ** 31 - 1;

export function encodeCore(segments: readonly Segment[]): Uint8Array {
  let offset = HEADER_BYTES + segments.length * PROGRAM_HEADER_BYTES;
  const programHeaders = segments.map(({ type, virtualAddress, physicalAddress, pieces, memorySize }) => {
    const start = offset;
    for (const piece of pieces) offset += piece.length;
    const flags = PF_R | PF_W | PF_X;
    return words([
      type,
      start,
      virtualAddress,
      physicalAddress,
      offset - start,
      memorySize,
      flags,
      ALIGNMENT,
    ]);
  });
  if (offset + CHECKSUM_BYTES > MOST_BYTES) throw new UsageError("the dump would be larger than 2 GiB");

  const contents = segments.flatMap(({ pieces }) => pieces);
  const file = Buffer.concat(
    [fileHeader(segments.length), ...programHeaders, ...contents],
    offset + CHECKSUM_BYTES,
  );
  file.set(checksumOf(file), offset);
  return file;
}

function fileHeader(segments: number): Uint8Array {
  const header = Buffer.alloc(HEADER_BYTES);
  header.set(IDENTIFICATION);
  header.writeUInt16LE(ET_CORE, 16); // e_type
  header.writeUInt16LE(EM_386, 18); // e_machine
  header.writeUInt32LE(1, 20); // e_version
  header.writeUInt32LE(HEADER_BYTES, 28); // e_phoff
  header.writeUInt16LE(HEADER_BYTES, 40); // e_ehsize
  header.writeUInt16LE(PROGRAM_HEADER_BYTES, 42); // e_phentsize
  header.writeUInt16LE(segments, 44); // e_phnum
  return header;
}
