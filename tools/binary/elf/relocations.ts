import { ByteReader } from "./byte-reader.ts";
import type { ElfFile } from "./elf-file.ts";
import { symbolEntry } from "./symbol-table.ts";

const SHT_REL = 9;
const R_386_32 = 1;

/**
 * The words of a linked i386 program that hold addresses, if the linker was told to keep its relocations. Each
 * gives the address of the symbol that it is reckoned from, or undefined where that is only a section. The linker's
 * own marks, such as `bss`, stand for no variable and are left out.
 */
export function readRelocations({ sections }: ElfFile): Map<number, number | undefined> {
  const words = new Map<number, number | undefined>();
  for (const { type, name, link, data } of sections) {
    const symbols = sections.at(link);
    if (type !== SHT_REL || !symbols || name.includes("debug")) continue;
    for (const reader = new ByteReader(data, `the ELF section ${name}`); !reader.atEnd; ) {
      const [place, info] = [reader.u32(), reader.u32()];
      if ((info & 0xff) !== R_386_32) continue;
      const { address, size, isSection } = symbolEntry(symbols, info >>> 8);
      if (isSection || size > 0) words.set(place, isSection ? undefined : address);
    }
  }
  return words;
}
