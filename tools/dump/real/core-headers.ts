// ElfFile needs a whole file, and QEMU's cores are too large to hold. This reads the start of one.

import { PAGE_SIZE } from "../../../machine/ram.ts";
import { UsageError } from "../../base/usage-error.ts";
import { EM_386, EM_X86_64, ET_CORE, PT_LOAD, PT_NOTE } from "../../binary/elf/elf-file.ts";
import { readFileHeader, readProgramHeaders } from "../../binary/elf/headers.ts";
import { unlessDamaged } from "../../binary/symbols/unless-damaged.ts";
import { decodeNotes } from "../core/notes.ts";

export interface CoreSegment {
  readonly offset: number;
  readonly address: number;
  readonly size: number;
}

export interface CoreHeaders {
  readonly is64: boolean;
  readonly machine: number;
  /** Where in the file the last segment ends. */
  readonly end: number;
  /** At their physical addresses. Those with no bytes in the file are left out. */
  readonly memory: readonly CoreSegment[];
  /** The note in which QEMU keeps the first CPU's state. Other cores have none. */
  readonly cpuState: Uint8Array | undefined;
}

const BYTE_ORDER_OFFSET = 5;
const BIG_ENDIAN = 2;
const PN_XNUM = 0xffff;

export function readCoreHeaders(head: Uint8Array): CoreHeaders {
  const notX86 = new UsageError("it is an ELF file, but not for x86");
  if (head[BYTE_ORDER_OFFSET] === BIG_ENDIAN) throw notX86;
  const header = readFileHeader(head);
  const { is64, machine } = header;
  if (machine !== EM_386 && machine !== EM_X86_64) throw notX86;
  if (header.type !== ET_CORE)
    throw new UsageError("it is a program, not a memory dump: a kernel's ELF file goes after --symbols");
  if (header.segmentTable.count === PN_XNUM)
    throw new UsageError("it has too many segments: run dump-guest-memory without -p");

  const memory: CoreSegment[] = [];
  let notes: Uint8Array | undefined;
  let end = 0;
  for (const { type: kind, offset, physicalAddress: address, fileSize: size } of readProgramHeaders(
    head,
    header,
  )) {
    if (size > 0) end = Math.max(end, offset + size);
    if (kind === PT_LOAD && size > 0) memory.push({ offset, address, size });
    if (kind === PT_NOTE) {
      if (offset + size > head.length && head.length < PAGE_SIZE)
        throw new UsageError("it is truncated or damaged: it ends before its notes do");
      notes ??= head.subarray(offset, offset + size);
    }
  }
  return { is64, machine, end, memory, cpuState: notes && findCpuState(notes) };
}

function findCpuState(notes: Uint8Array): Uint8Array | undefined {
  return unlessDamaged(() => {
    for (const { owner, contents } of decodeNotes(notes)) if (owner === "QEMU") return contents;
    return undefined;
  });
}
