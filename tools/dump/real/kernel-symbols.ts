import { MIB } from "../../../kernel/core/config.ts";
import { hex } from "../../../kernel/include/hex.ts";
import { decodeText } from "../../base/files/text.ts";
import { UsageError } from "../../base/usage-error.ts";
import { ElfFile, EM_386, ET_EXEC, isElf } from "../../binary/elf/elf-file.ts";
import { lastAtOrBelow } from "../../binary/symbols/address-search.ts";
import type { Extent } from "../../state/layout.ts";
import { CLASSIC_VARIABLES, isClassic } from "./classic.ts";
import { collect, withDumpStream } from "./dump-stream.ts";
import { CLASSIC_LOAD_ADDRESS, LOAD_ADDRESS } from "./guest.ts";
import { type ListedSymbol, readListing } from "./nm-listing.ts";

const MOST_FILE_BYTES = 64 * MIB;
const REQUIRED = ["memlist", "proctab", "currpid", "semtab", "queuetab", "buftab", "nbpools"] as const;
type RequiredName = (typeof REQUIRED)[number];

/** What the user's xinu.elf or nm listing says of the kernel. Its variables are asked for by today's names. */
export class KernelSymbols {
  /** In address order. */
  readonly all: readonly ListedSymbol[];
  readonly isClassic: boolean;
  private readonly byName = new Map<string, ListedSymbol>();

  constructor(
    readonly file: string,
    symbols: readonly ListedSymbol[],
    readonly elf?: ElfFile,
  ) {
    this.all = symbols.toSorted((a, b) => a.address - b.address);
    for (const symbol of this.all) {
      const other = this.byName.get(symbol.name);
      if (other?.global && symbol.global && other.address !== symbol.address)
        throw new UsageError(
          `it has ${symbol.name} at both ${hex(other.address)} and ${hex(symbol.address)}`,
        );
      if (!other?.global) this.byName.set(symbol.name, symbol);
    }
    this.isClassic = isClassic((name) => this.byName.has(name));
    const missing = REQUIRED.filter((name) => !this.find(name)).map((name) => this.ownName(name));
    if (missing.length > 0)
      throw new UsageError(
        `it lacks ${missing.join(", ")}: give xinu.elf, or all that nm -S xinu.elf prints`,
      );
  }

  get codeStart(): number {
    return this.find("text")?.address ?? (this.isClassic ? CLASSIC_LOAD_ADDRESS : LOAD_ADDRESS);
  }

  find(name: string): Extent | undefined {
    return this.byName.get(this.ownName(name));
  }

  get(name: RequiredName): Extent {
    return this.find(name) as Extent;
  }

  /** The distance to the next symbol, which a variable's size cannot exceed. */
  room(name: RequiredName): number {
    const { address } = this.get(name);
    return (this.all[lastAtOrBelow(this.all, address) + 1]?.address ?? Infinity) - address;
  }

  private ownName(name: string): string {
    return (this.isClassic && CLASSIC_VARIABLES[name]) || name;
  }
}

export function readKernelSymbols(file: string): Promise<KernelSymbols> {
  return withDumpStream(file, async (stream) => {
    const bytes = await collect(stream, MOST_FILE_BYTES);
    if (bytes.length === 0) throw new UsageError("it is empty");
    if (isElf(bytes)) return symbolsInElf(file, new ElfFile(bytes));
    const symbols = readListing(decodeText(bytes));
    if (symbols.length === 0) throw new UsageError("it is neither an ELF file nor the output of nm");
    return new KernelSymbols(file, symbols);
  });
}

export function symbolsInElf(file: string, elf: ElfFile): KernelSymbols {
  if (elf.type !== ET_EXEC || elf.machine !== EM_386)
    throw new UsageError("it is not a linked 32-bit x86 program, as xinu.elf is");
  if (elf.symbols.length === 0) throw new UsageError("it was stripped of its symbols");
  const symbols = elf.symbols.map(({ name, address, size, kind, global, weak }) => ({
    name,
    address,
    size,
    isCode: kind === "function",
    global: global && !weak,
  }));
  return new KernelSymbols(file, symbols, elf);
}
