import { UsageError } from "../../base/usage-error.ts";
import { ByteReader } from "./byte-reader.ts";
import type { ElfSection } from "./headers.ts";

export interface ElfSymbol {
  name: string;
  address: number;
  size: number;
  /** Assembly labels and the linker's own symbols are "other". */
  kind: "function" | "object" | "other";
  /** Weak symbols count as global. */
  global: boolean;
  weak: boolean;
}

const SHT_SYMTAB = 2;
const ENTRY32_BYTES = 16;
const SHN_UNDEF = 0;
const STB_LOCAL = 0;
const STB_WEAK = 2;
const STT_OBJECT = 1;
const STT_FUNC = 2;
const STT_SECTION = 3;
const STT_FILE = 4;
/** Names may overlap in the file, so their total length is not bounded by its size. */
const MOST_NAME_CHARACTERS = 32 << 20;

/** The named, defined symbols, without those that stand for a source file or a section. */
export function readSymbols(sections: readonly ElfSection[], is64: boolean): ElfSymbol[] {
  const table = sections.find((section) => section.type === SHT_SYMTAB);
  if (!table) return [];
  const names = sections.at(table.link);
  if (!names) throw new UsageError("the ELF symbol table is damaged: its table of names is missing");

  const symbols: ElfSymbol[] = [];
  const reader = new ByteReader(table.data, "the ELF symbol table");
  let nameCharacters = 0;
  while (!reader.atEnd) {
    const { nameOffset, address, size, info, section } = is64 ? readEntry64(reader) : readEntry32(reader);
    const type = info & 0xf;
    if (section === SHN_UNDEF || nameOffset === 0 || type === STT_SECTION || type === STT_FILE) continue;
    const name = new ByteReader(names.data, "the ELF symbol table", nameOffset).string();
    nameCharacters += name.length;
    if (nameCharacters > MOST_NAME_CHARACTERS) {
      throw new UsageError("the ELF symbol table is damaged: its names are too long");
    }
    const kind = type === STT_FUNC ? "function" : type === STT_OBJECT ? "object" : "other";
    const binding = info >> 4;
    symbols.push({ name, address, size, kind, global: binding !== STB_LOCAL, weak: binding === STB_WEAK });
  }
  return symbols;
}

/** Entry `index` of a 32-bit table. */
export function symbolEntry(table: ElfSection, index: number): Entry & { isSection: boolean } {
  const entry = readEntry32(new ByteReader(table.data, "the ELF symbol table", index * ENTRY32_BYTES));
  return { ...entry, isSection: (entry.info & 0xf) === STT_SECTION };
}

type Entry = Record<"nameOffset" | "address" | "size" | "info" | "visibility" | "section", number>;

function readEntry32(reader: ByteReader): Entry {
  return {
    nameOffset: reader.u32(),
    address: reader.u32(),
    size: reader.u32(),
    info: reader.u8(),
    visibility: reader.u8(),
    section: reader.u16(),
  };
}

function readEntry64(reader: ByteReader): Entry {
  return {
    nameOffset: reader.u32(),
    info: reader.u8(),
    visibility: reader.u8(),
    section: reader.u16(),
    address: reader.unsigned(8),
    size: reader.unsigned(8),
  };
}
