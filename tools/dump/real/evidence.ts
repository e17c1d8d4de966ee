import type { Ram } from "../../../machine/ram.ts";
import { type Family, familyOf } from "../../state/families.ts";
import type { Field, Layout, Struct } from "../../state/layout.ts";
import { STOCK_STRUCTS, type StructName } from "../../state/stock-structs.ts";
import { CLASSIC_STRUCTS } from "./classic.ts";
import type { DeclaredStructs } from "./dwarf-structs.ts";
import type { KernelSymbols } from "./kernel-symbols.ts";
import { type Overrides, overridden } from "./overrides.ts";

/** An array of structs in the guest's memory. */
export interface Table {
  readonly address: number;
  readonly count: number;
  readonly struct: Struct;
}

export type Tables = Readonly<Record<"proctab" | "semtab" | "queuetab" | "buftab", Table>>;

/** All that a layout can be worked out from. A read outside RAM gives NaN, which passes no test. */
export class Evidence {
  readonly assumptions: string[] = [];
  readonly family: Family;
  /** The structs of this family as it is handed out. */
  readonly shipped: Layout["structs"];

  constructor(
    readonly ram: Ram,
    readonly symbols: KernelSymbols,
    readonly declared: DeclaredStructs,
    readonly overrides: Overrides,
  ) {
    this.family = familyOf({ family: symbols.isClassic ? "classic" : undefined });
    this.shipped = symbols.isClassic ? CLASSIC_STRUCTS : STOCK_STRUCTS;
  }

  word(address: number): number {
    return this.ram.contains(address, 4) ? this.ram.u32(address) : Number.NaN;
  }

  /** Words are unsigned and shorter fields signed, which suits pointers and queue IDs alike. */
  field(entry: number, { offset, size }: Field): number {
    if (size >= 4) return this.word(entry + offset);
    if (!this.ram.contains(entry + offset, size)) return Number.NaN;
    return size === 1 ? this.ram.u8(entry + offset) : this.ram.i16(entry + offset);
  }

  cell({ address, struct }: Omit<Table, "count">, index: number, field: string): number {
    return this.field(address + index * struct.size, struct.fields[field]);
  }

  /** NaN if the symbols lack it. */
  variable(name: string, size = 4): number {
    return this.field(this.symbols.find(name)?.address ?? Number.NaN, { offset: 0, size });
  }

  /** A struct's size, if the user or the debug information gives it. */
  knownSize(name: StructName): number | undefined {
    return this.overrides.get(name) ?? this.declared[name]?.size;
  }

  /** A struct as it is declared, or else as it is shipped, with the user's changes. */
  struct(name: StructName, size = this.knownSize(name) ?? this.shipped[name].size): Struct {
    return overridden(name, this.declared[name] ?? this.shipped[name], size, this.overrides);
  }
}

export function indices(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

/** The fraction of `items` that pass. Where there are none, nothing speaks against a guess. */
export function share<T>(items: readonly T[], passes: (item: T) => boolean): number {
  return items.length === 0 ? 1 : items.filter(passes).length / items.length;
}

/** The candidates with the highest score, in their order. */
export function best<T>(candidates: readonly T[], score: (candidate: T) => number): T[] {
  const scores = candidates.map(score);
  const highest = scores.reduce((most, next) => Math.max(most, next), -Infinity);
  return candidates.filter((_, index) => scores[index] === highest);
}
