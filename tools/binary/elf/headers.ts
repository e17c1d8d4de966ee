import { UsageError } from "../../base/usage-error.ts";
import { ByteReader } from "./byte-reader.ts";

export interface ProgramHeader {
  type: number;
  flags: number;
  virtualAddress: number;
  physicalAddress: number;
  memorySize: number;
  /** Where its bytes lie in the file. */
  offset: number;
  fileSize: number;
}

export interface ElfSegment extends Omit<ProgramHeader, "offset" | "fileSize"> {
  /** The bytes held in the file. In memory, zeros follow them up to `memorySize`. */
  data: Uint8Array;
}

export interface ElfSection {
  name: string;
  type: number;
  flags: number;
  address: number;
  /** The index of a related section, such as a symbol table's names. */
  link: number;
  data: Uint8Array;
}

interface FileHeader {
  is64: boolean;
  type: number;
  machine: number;
  entry: number;
  segmentTable: Table;
  sectionTable: Table;
  /** Which section holds the names of them all. */
  namesIndex: number;
}

/** Where a table of program headers or of section headers lies in the file. */
interface Table {
  offset: number;
  entrySize: number;
  count: number;
}

const MAGIC = [0x7f, 0x45, 0x4c, 0x46];
const IDENTIFICATION_BYTES = 16;
const ELFCLASS32 = 1;
const ELFCLASS64 = 2;
const ELFDATA2LSB = 1;
const SHT_NULL = 0;
const SHT_NOBITS = 8;

export function isElf(bytes: Uint8Array): boolean {
  return MAGIC.every((byte, index) => bytes[index] === byte);
}

export function readFileHeader(bytes: Uint8Array): FileHeader {
  if (bytes.length === 0) throw new UsageError("not an ELF file: it is empty");
  if (!isElf(bytes)) throw new UsageError("not an ELF file: it does not start with \\x7fELF");
  const header = new ByteReader(bytes, "the ELF header");
  const [elfClass, byteOrder] = header.take(IDENTIFICATION_BYTES).subarray(MAGIC.length);
  if (elfClass !== ELFCLASS32 && elfClass !== ELFCLASS64) {
    throw new UsageError(`the ELF header is damaged: class ${elfClass} is neither 32-bit nor 64-bit`);
  }
  if (byteOrder !== ELFDATA2LSB) throw new UsageError("the ELF file is not little-endian, as x86 files are");

  const is64 = elfClass === ELFCLASS64;
  const word = is64 ? 8 : 4;
  const type = header.u16();
  const machine = header.u16();
  header.skip(4); // e_version
  const entry = header.unsigned(word);
  const segmentsOffset = header.unsigned(word);
  const sectionsOffset = header.unsigned(word);
  header.skip(6); // e_flags, e_ehsize
  const segmentTable = { offset: segmentsOffset, entrySize: header.u16(), count: header.u16() };
  const sectionTable = { offset: sectionsOffset, entrySize: header.u16(), count: header.u16() };
  return { is64, type, machine, entry, segmentTable, sectionTable, namesIndex: header.u16() };
}

function tableEntries(bytes: Uint8Array, table: Table, kind: string): ByteReader[] {
  const reader = new ByteReader(bytes, `the ELF file's ${kind} header table`, table.offset);
  return Array.from(
    { length: table.count },
    () => new ByteReader(reader.take(table.entrySize), `an ELF ${kind} header`),
  );
}

/** `bytes` need be only the start of the file, since one of QEMU's cores may be too large to hold. */
export function readProgramHeaders(bytes: Uint8Array, { segmentTable, is64 }: FileHeader): ProgramHeader[] {
  return tableEntries(bytes, segmentTable, "program").map((reader) => {
    const type = reader.u32();
    // ELF64 moves the flags forward, to align the 8-byte fields.
    const earlyFlags = is64 ? reader.u32() : undefined;
    const words = Array.from({ length: 5 }, () => reader.unsigned(is64 ? 8 : 4));
    const [offset, virtualAddress, physicalAddress, fileSize, memorySize] = words;
    return {
      type,
      flags: earlyFlags ?? reader.u32(),
      offset,
      virtualAddress,
      physicalAddress,
      fileSize,
      memorySize,
    };
  });
}

export function readSections(
  bytes: Uint8Array,
  { sectionTable: table, namesIndex, is64 }: FileHeader,
): ElfSection[] {
  const word = is64 ? 8 : 4;
  const unnamed = tableEntries(bytes, table, "section").map((reader, index) => {
    const nameOffset = reader.u32();
    const type = reader.u32();
    const flags = reader.unsigned(word);
    const address = reader.unsigned(word);
    const offset = reader.unsigned(word);
    const size = reader.unsigned(word);
    const link = reader.u32();
    const fileSize = type === SHT_NULL || type === SHT_NOBITS ? 0 : size;
    const data = contents(bytes, offset, fileSize, `section ${index}`);
    return { nameOffset, type, flags, address, link, data };
  });
  if (unnamed.length > 0 && namesIndex >= unnamed.length) {
    throw new UsageError(`the ELF header is damaged: there is no section ${namesIndex} to hold names`);
  }
  const nameAt = (offset: number): string =>
    new ByteReader(unnamed[namesIndex].data, "the ELF file's table of section names", offset).string();
  return unnamed.map(({ nameOffset, ...rest }) => ({ name: namesIndex ? nameAt(nameOffset) : "", ...rest }));
}

/** The offset of an empty part means nothing: QEMU writes -1 for memory that it did not dump. */
export function contents(bytes: Uint8Array, offset: number, size: number, part: string): Uint8Array {
  return new ByteReader(bytes, `the ELF file (${part})`, size === 0 ? 0 : offset).take(size);
}
