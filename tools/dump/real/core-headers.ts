// ElfFile needs a whole file, and QEMU's cores are too large to hold. This reads the start of one.
import { PAGE_SIZE } from "../../../machine/ram.ts";
import { UsageError } from "../../base/usage-error.ts";
import { ByteReader } from "../../binary/elf/byte-reader.ts";
import { EM_386, EM_X86_64, ET_CORE, PT_LOAD, PT_NOTE } from "../../binary/elf/elf-file.ts";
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

const PN_XNUM = 0xffff;

export function readCoreHeaders(head: Uint8Array): CoreHeaders {
  const header = new ByteReader(head, "the ELF header", 4);
  const [elfClass, byteOrder] = header.take(12);
  if (elfClass !== 1 && elfClass !== 2)
    throw new UsageError(`the ELF header is damaged: class ${elfClass} is neither 32-bit nor 64-bit`);
  const is64 = elfClass === 2;
  const word = is64 ? 8 : 4;
  const type = header.u16();
  const machine = header.u16();
  if (byteOrder !== 1 || (machine !== EM_386 && machine !== EM_X86_64))
    throw new UsageError("it is an ELF file, but not for x86");
  if (type !== ET_CORE)
    throw new UsageError("it is a program, not a memory dump: a kernel's ELF file goes after --symbols");
  header.skip(4 + word); // e_version, e_entry
  const table = new ByteReader(head, "the table of program headers", header.unsigned(word));
  header.skip(word + 6); // e_shoff, e_flags, e_ehsize
  const entrySize = header.u16();
  const count = header.u16();
  if (count === PN_XNUM) throw new UsageError("it has too many segments: run dump-guest-memory without -p");

  const memory: CoreSegment[] = [];
  let notes: Uint8Array | undefined;
  let end = 0;
  for (let index = 0; index < count; index++) {
    const entry = new ByteReader(table.take(entrySize), "a program header");
    const kind = entry.u32();
    entry.skip(is64 ? 4 : 0); // p_flags
    const [offset, , address, size] = Array.from({ length: 4 }, () => entry.unsigned(word));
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
