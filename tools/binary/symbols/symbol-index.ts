import { type ElfFile, type ElfSymbol, SHF_EXECINSTR } from "../elf/elf-file.ts";
import { lastAtOrBelow } from "./address-search.ts";

export interface SymbolExtent {
  name: string;
  address: number;
  size: number;
}

/** Finds the function or variable that holds an address, from the symbol table alone. */
export class SymbolIndex {
  private readonly functions: SymbolExtent[];
  private readonly objects: SymbolExtent[];

  constructor(elf: ElfFile) {
    const code = elf.sections
      .filter((section) => section.flags & SHF_EXECINSTR && section.data.length > 0)
      .map(({ name, address, data }) => ({ name, address, size: data.length }))
      .sort((a, b) => a.address - b.address);
    const sorted = elf.symbols.toSorted((a, b) => a.address - b.address || rank(b) - rank(a));
    const distinct = (symbols: ElfSymbol[]): ElfSymbol[] =>
      symbols.filter((symbol, index) => symbol.address !== symbols[index - 1]?.address);

    // Assembly often gives a routine neither type nor size. It then runs up to the next symbol.
    const inCode = withoutLabels(distinct(sorted.filter((symbol) => holding(code, symbol.address))));
    this.functions = withoutNested(
      inCode.flatMap(({ name, address, size, kind }, index) => {
        const section = holding(code, address);
        if (!section || kind === "object") return [];
        const end = Math.min(section.address + section.size, inCode[index + 1]?.address ?? Infinity);
        return [{ name, address, size: size || end - address }];
      }),
    );
    this.objects = withoutNested(
      distinct(sorted.filter((symbol) => symbol.kind === "object" && symbol.size > 0)),
    );
  }

  functionAt(address: number): SymbolExtent | undefined {
    return holding(this.functions, address);
  }

  objectAt(address: number): SymbolExtent | undefined {
    return holding(this.objects, address);
  }
}

/** Among symbols at one address, prefers one with a size, then one with a type, then a global one. */
function rank(symbol: ElfSymbol): number {
  return (symbol.size > 0 ? 4 : 0) + (symbol.kind !== "other" ? 2 : 0) + (symbol.global ? 1 : 0);
}

/** Drops the local symbols that follow a global one in such assembly, since they are labels within its routine. */
function withoutLabels(sorted: readonly ElfSymbol[]): ElfSymbol[] {
  let isInRoutine = false;
  return sorted.filter(({ kind, size, global }) => {
    const isBare = kind === "other" && size === 0;
    if (isBare && !global && isInRoutine) return false;
    isInRoutine = isBare && global;
    return true;
  });
}

/** Drops each symbol that lies within an earlier one, such as a label in a function. */
function withoutNested(sorted: readonly SymbolExtent[]): SymbolExtent[] {
  const extents: SymbolExtent[] = [];
  let end = 0;
  for (const { name, address, size } of sorted) {
    if (address < end) continue;
    extents.push({ name, address, size });
    end = address + size;
  }
  return extents;
}

function holding(sorted: readonly SymbolExtent[], address: number): SymbolExtent | undefined {
  const extent = sorted[lastAtOrBelow(sorted, address)];
  return extent && address < extent.address + extent.size ? extent : undefined;
}
