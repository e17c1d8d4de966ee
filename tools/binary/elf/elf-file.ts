import { inflateSync } from "node:zlib";
import { UsageError } from "../../base/usage-error.ts";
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
/** Older tools mark a compressed section by its name, and start it with "ZLIB" and its size. */
const OLD_STYLE = /^\.zdebug/;
const OLD_STYLE_HEADER_BYTES = 12;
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
    const section = this.sections.find((candidate) => candidate.name.replace(OLD_STYLE, ".debug") === name);
    if (section && OLD_STYLE.test(section.name)) return inflate(section, OLD_STYLE_HEADER_BYTES);
    if (!section || !(section.flags & SHF_COMPRESSED)) return section?.data;
    if (!isZlib(section)) throw new UsageError(`the ELF section ${name} is compressed, but not with zlib`);
    return inflate(section, this.is64 ? 24 : 12);
  }

  /** Whether it has debug information that can be read. */
  get hasDebugInformation(): boolean {
    return (
      this.sections.some(({ name }) => /^\.z?debug_info$/.test(name)) &&
      this.noteOnDebugInformation === undefined
    );
  }

  /** What to tell the user, if it has debug information that cannot be read. */
  get noteOnDebugInformation(): string | undefined {
    const isUnreadable = this.sections.some(
      (section) => section.name.startsWith(".debug") && section.flags & SHF_COMPRESSED && !isZlib(section),
    );
    return isUnreadable
      ? "the debug information is compressed, but not with zlib, so no lines can be shown: run objcopy --decompress-debug-sections on the ELF file"
      : undefined;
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

function isZlib({ data }: ElfSection): boolean {
  return data[0] === ELFCOMPRESS_ZLIB;
}

function inflate(section: ElfSection, headerBytes: number): Uint8Array {
  try {
    return inflateSync(section.data.subarray(headerBytes), { maxOutputLength: MOST_INFLATED_BYTES });
  } catch (cause) {
    throw new UsageError(`the ELF section ${section.name} is damaged or too large to inflate`, { cause });
  }
}
