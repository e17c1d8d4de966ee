// Reads page tables, and memory through them, without touching a bit.

import { hex } from "../../kernel/include/hex.ts";
import { PTE_SAVED_DIRTY, PTE_SWAPPED } from "../../kernel/paging/layouts.ts";
import { PTE_SEEN, PTE_WIRED } from "../../kernel/unix/layouts.ts";
import {
  entryBase,
  highHalf,
  linksUnder,
  PTE_ACCESSED,
  PTE_DIRTY,
  PTE_PRESENT,
  PTE_WRITE,
  UNMAPPED,
} from "../../machine/page-table.ts";
import { PAGE_SHIFT, PAGE_SIZE } from "../../machine/ram.ts";
import type { TableFormat } from "../../machine/table-format.ts";
import type { Layout } from "./layout.ts";
import type { Target } from "./target.ts";

export interface PageEntry {
  /** The page's virtual address. */
  readonly page: number;
  /** Where the entry lies, and what it holds. */
  readonly address: number;
  readonly entry: number;
  /** The high half of a PAE entry, unless it is 0, as it should be. */
  readonly high?: number;
}

type EntryBits = Pick<PageEntry, "entry" | "high">;
type Memory = Pick<Target, "ram" | "tableFormat">;

/** Every table entry that is not 0, for the addresses from `start` up. */
export function* entriesOf(memory: Memory, directory: number, start = 0): Generator<PageEntry, void, void> {
  const { ram, tableFormat: format } = memory;
  for (const { table, depth, base } of linksUnder(ram, format, directory)) {
    if (depth !== format.tableDepth || base < start || table === UNMAPPED || !ram.contains(table, PAGE_SIZE))
      continue;
    yield* entriesIn(memory, table, base);
  }
}

/** The entries of one table that are not 0. It maps the addresses from `base` up. */
export function entriesIn({ ram, tableFormat }: Memory, table: number, base: number): PageEntry[] {
  const [words, step] = [new Uint32Array(ram.buffer, table, PAGE_SIZE / 4), tableFormat.entryBytes / 4];
  const entries: PageEntry[] = [];
  for (let word = 0; word < words.length; word += step) {
    const [entry, high] = [words[word], step === 2 ? words[word + 1] : 0];
    if (entry === 0 && high === 0) continue;
    entries.push({
      page: base + (word / step) * PAGE_SIZE,
      address: table + word * 4,
      entry,
      ...(high ? { high } : {}),
    });
  }
  return entries;
}

/** An entry outside RAM reads as 0. */
export function readEntry({ ram, tableFormat }: Memory, address: number): EntryBits {
  if (!ram.contains(address, tableFormat.entryBytes)) return { entry: 0 };
  return { entry: ram.u32(address), high: highHalf(ram, tableFormat, address) };
}

/** All the bits of an entry: 8 hexadecimal digits, or 16 for PAE. */
export function entryHex(format: TableFormat, { entry, high = 0 }: EntryBits): string {
  return format.entryBytes === 8 ? hex(high) + hex(entry).slice(2) : hex(entry);
}

/** What CR3 points to. */
export function rootName(format: TableFormat): string {
  return format.levels[0].name === "directory" ? "directory" : "directory-pointer table";
}

/** The slot that an entry of our own kernel names, if its page is in swap. */
export function swapSlotOf(entry: number): number | undefined {
  return (entry & (PTE_PRESENT | PTE_SWAPPED)) === PTE_SWAPPED ? entry >>> PAGE_SHIFT : undefined;
}

/** "0x00400000, present, write, use". The layout says what the spare bits mean. */
export function describeEntry({ entry, high }: EntryBits, { paging, unix }: Layout): string {
  const ours = paging !== undefined && !unix;
  const slot = ours ? swapSlotOf(entry) : undefined;
  if (slot !== undefined) return `not present, in swap slot ${slot}`;
  if (unix && entry === PTE_SEEN) return "not present, in the working set";
  // Under --unix, an entry keeps its frame when mprotect takes all access away.
  if (!(entry & PTE_PRESENT) && !(unix && entryBase(entry) !== 0)) return "not present";
  if (high) return "not usable, since its high half is not 0";
  const bits = {
    write: PTE_WRITE,
    use: PTE_ACCESSED,
    modify: PTE_DIRTY,
    "saved-dirty": ours ? PTE_SAVED_DIRTY : 0,
    locked: unix ? PTE_WIRED : 0,
    "in the working set": unix ? PTE_SEEN : 0,
  };
  return [
    hex(entryBase(entry)),
    entry & PTE_PRESENT ? "present" : "not present",
    ...Object.entries(bits).flatMap(([name, bit]) => (entry & bit ? [name] : [])),
  ].join(", ");
}
