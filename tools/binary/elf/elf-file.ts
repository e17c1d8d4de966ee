import { inflateSync } from "node:zlib";
import { UsageError } from "../../base/usage-error.ts";
import { ByteReader } from "./byte-reader.ts";
import {
  contents,
  type ElfSection,
  type ElfSegment,
  readFileHeader,
  readProgramHeaders,
  readSections,
} from "./headers.ts";
import { type ElfSymbol, readSymbols } from "./symbol-table.ts";

export { isElf } from "./headers.ts";
export type { ElfSegment, ElfSymbol };

export const ET_EXEC = 2;
export const ET_CORE = 4;
export const EM_386 = 3;
export const EM_X86_64 = 62;
export const PT_LOAD = 1;
export const PT_NOTE = 4;
export const PF_X = 1;
export const PF_W = 2;
export const PF_R = 4;
export const SHF_EXECINSTR = 4;

const SHF_COMPRESSED = 0x800;
const ELFCOMPRESS_ZLIB = 1;
const MOST_INFLATED_BYTES = 64 << 20;

/**
 * A little-endian ELF32 or ELF64 file. Contents are views of `bytes`, not copies. A truncated,
 * foreign or damaged file throws a UsageError, to which the caller can add the file's name.
 */
export class ElfFile {
  readonly is64: boolean;
  readonly type: number;
  readonly machine: number;
  readonly entry: number;
  readonly segments: readonly ElfSegment[];
  readonly sections: readonly ElfSection[];
  private symbolList: readonly ElfSymbol[] | undefined;
  private symbolsByName: Map<string, ElfSymbol> | undefined;

  constructor(readonly bytes: Uint8Array) {
    const header = readFileHeader(bytes);
    ({ is64: this.is64, type: this.type, machine: this.machine, entry: this.entry } = header);
    this.segments = readProgramHeaders(bytes, header).map(({ offset, fileSize, ...segment }, index) => ({
      ...segment,
      data: contents(bytes, offset, fileSize, `segment ${index}`),
    }));
    this.sections = readSections(bytes, header);
  }

  /** A section's contents, inflated if the linker compressed them. */
  section(name: string): Uint8Array | undefined {
    const section = this.sections.find((candidate) => candidate.name === name);
    return section && section.flags & SHF_COMPRESSED ? inflate(section, this.is64) : section?.data;
  }

  /** The defined symbols, read on first use. A stripped file has none. */
  get symbols(): readonly ElfSymbol[] {
    this.symbolList ??= readSymbols(this.sections, this.is64);
    return this.symbolList;
  }

  /** The symbol of this name; a global one wins over a static one. */
  symbol(name: string): ElfSymbol | undefined {
    if (!this.symbolsByName) {
      const byName = new Map<string, ElfSymbol>();
      for (const symbol of this.symbols) {
        if (symbol.global || !byName.has(symbol.name)) byName.set(symbol.name, symbol);
      }
      this.symbolsByName = byName;
    }
    return this.symbolsByName.get(name);
  }
}

function inflate(section: ElfSection, is64: boolean): Uint8Array {
  const what = `the ELF section ${section.name}`;
  const reader = new ByteReader(section.data, what);
  if (reader.u32() !== ELFCOMPRESS_ZLIB) throw new UsageError(`${what} is compressed, but not with zlib`);
  const headerBytes = is64 ? 24 : 12;
  try {
    return inflateSync(section.data.subarray(headerBytes), { maxOutputLength: MOST_INFLATED_BYTES });
  } catch (cause) {
    throw new UsageError(`${what} is damaged or too large to inflate`, { cause });
  }
}
