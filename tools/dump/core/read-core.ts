// Reads our own core files. It uses none of the kernel's layouts: a file brings its own.

import type { Pid } from "../../../kernel/include/types.ts";
import { Ram } from "../../../machine/ram.ts";
import { PAE, TWO_LEVEL } from "../../../machine/table-format.ts";
import { UsageError } from "../../base/usage-error.ts";
import { ByteReader } from "../../binary/elf/byte-reader.ts";
import { type ElfFile, ET_CORE, PT_LOAD, PT_NOTE } from "../../binary/elf/elf-file.ts";
import type { SourceFrame } from "../../binary/symbols/source-frame.ts";
import type { Dump } from "../../state/dump.ts";
import { fileBlockCount } from "../../state/unix-layout.ts";
import { decodeAllocations } from "./allocations.ts";
import { decodeBlocks } from "./blocks.ts";
import { decodeDescription } from "./description.ts";
import {
  CHECKSUM_BYTES,
  checksumOf,
  damaged,
  FORMAT_VERSION,
  NOT_PHYSICAL,
  NOTE,
  OWNER,
  PT_HIGH_RAM,
} from "./format.ts";
import { decodeNotes } from "./notes.ts";

const NOTE_NAME_OFFSET = 12;

/** Whether the file's first note is ours. It never throws. */
export function isOwnCore(elf: ElfFile): boolean {
  const name = noteSegment(elf).subarray(NOTE_NAME_OFFSET, NOTE_NAME_OFFSET + OWNER.length);
  return elf.type === ET_CORE && String.fromCharCode(...name) === OWNER;
}

/** Throws a UsageError, to which the caller can add the file's name, if the file is newer or damaged. */
export function readCore(elf: ElfFile): Dump {
  const version = versionOf(elf);
  if (!checksumOf(elf.bytes).equals(elf.bytes.subarray(-CHECKSUM_BYTES)))
    throw new UsageError("the dump is truncated or damaged: its checksum does not match");

  const description = decodeDescription(requiredNote(elf, "description"), version);
  const { ramBytes, cr3, tableFormat, layout, symbols, backtraces, sites, ...record } = description;
  const records = findNote(elf, "allocations");
  const allocations = records ? decodeAllocations(records, sites) : null;
  const swap = decodeBlocks(requiredNote(elf, "swap"), layout.paging?.swapSlots ?? 0, "swap slot");
  const files = layout.unix && {
    fileBlocks: decodeBlocks(requiredNote(elf, "files"), fileBlockCount(layout.unix), "file block"),
  };
  return {
    format: "xinu-mem",
    ram: readRam(elf, ramBytes),
    layout,
    symbols,
    assumptions: [],
    cr3: version > 1 && cr3 === 0 ? undefined : cr3,
    tableFormat: tableFormat === PAE.name ? PAE : TWO_LEVEL,
    backtrace: (pid: Pid): readonly SourceFrame[] => backtraces[pid] ?? [],
    run: { ...record, allocations, swap, ...files },
  };
}

function versionOf(elf: ElfFile): number {
  const version = new ByteReader(requiredNote(elf, "version"), "the dump's version").u32();
  if (version === 0) throw damaged("there is no format version 0");
  if (version > FORMAT_VERSION)
    throw new UsageError(
      `the dump has format version ${version}, and this xinu-mem reads up to version ${FORMAT_VERSION}; install a newer one`,
    );
  return version;
}

function noteSegment(elf: ElfFile): Uint8Array {
  return elf.segments.find(({ type }) => type === PT_NOTE)?.data ?? new Uint8Array();
}

function findNote(elf: ElfFile, name: keyof typeof NOTE): Uint8Array | undefined {
  for (const { owner, type, contents } of decodeNotes(noteSegment(elf)))
    if (owner === OWNER && type === NOTE[name]) return contents;
  return undefined;
}

function requiredNote(elf: ElfFile, name: keyof typeof NOTE): Uint8Array {
  const contents = findNote(elf, name);
  if (!contents) throw damaged(`its ${name} note is missing`);
  return contents;
}

function readRam(elf: ElfFile, ramBytes: number): Ram {
  const segments = elf.segments.filter(
    ({ type, physicalAddress }) =>
      (type === PT_LOAD || type === PT_HIGH_RAM) && physicalAddress !== NOT_PHYSICAL,
  );
  let covered = 0;
  let stored = 0;
  for (const { physicalAddress, memorySize, data } of segments) {
    if (physicalAddress !== covered || data.length > memorySize)
      throw damaged("its segments of RAM overlap or leave a gap");
    covered += memorySize;
    stored += data.length;
  }
  if (covered !== ramBytes) throw damaged(`its segments hold ${covered} bytes of RAM, and not ${ramBytes}`);
  // Otherwise a small file could fill a great deal of memory.
  if (stored > elf.bytes.length) throw damaged("its segments of RAM share their bytes");

  const ram = new Ram(ramBytes);
  for (const { physicalAddress, data } of segments) ram.bytes.set(data, physicalAddress);
  return ram;
}
