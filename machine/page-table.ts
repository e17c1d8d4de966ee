// The entries of x86 page tables, and the one walker, which serves both formats.
import { PAGE_OFFSET, type PhysicalAddress, type Ram } from "./ram.ts";
import type { TableFormat } from "./table-format.ts";

/** An unsigned 32-bit address as a program sees it, before the MMU translates it. */
export type VirtualAddress = number;

export const PTE_PRESENT = 1 << 0;
export const PTE_WRITE = 1 << 1;
/** The use bit. */
export const PTE_ACCESSED = 1 << 5;
/** The modify bit. */
export const PTE_DIRTY = 1 << 6;
/** The lowest of the three bits that the hardware leaves to the kernel. */
export const PTE_AVAILABLE = 1 << 9;

/** How many bytes of address space a two-level table maps. It is a whole number of tables in either format. */
export const TABLE_SPAN = 1 << 22;

/** Stands for a physical address where there is none. */
export const UNMAPPED = -1;

/** The frame or table that an entry points to. */
export function entryBase(entry: number): PhysicalAddress {
  return (entry & ~PAGE_OFFSET) >>> 0;
}

/** Which entry stands for `address`, in a table or directory at `depth`. */
export function indexAt(format: TableFormat, depth: number, address: VirtualAddress): number {
  const { shift, entries } = format.levels[depth];
  return (address >>> shift) & (entries - 1);
}

/** Where that entry lies. */
export function entryIn(
  format: TableFormat,
  depth: number,
  table: PhysicalAddress,
  address: VirtualAddress,
): PhysicalAddress {
  return table + indexAt(format, depth, address) * format.entryBytes;
}

/**
 * The one page-table walker: where the table entry for `address` lies, or UNMAPPED if it has no table.
 * Given a `depth`, it stops at the entry of that level. It changes nothing.
 */
export function walk(
  ram: Ram,
  format: TableFormat,
  root: PhysicalAddress,
  address: VirtualAddress,
  depth: number = format.tableDepth,
): PhysicalAddress {
  let table = root;
  for (let above = 0; above < depth; above++) {
    table = follow(ram, format, entryIn(format, above, table, address));
    if (table === UNMAPPED) return UNMAPPED;
  }
  return entryIn(format, depth, table, address);
}

/** Translates as the MMU would, but sets no bit and fills no TLB entry. For tools. */
export function lookup(
  ram: Ram,
  format: TableFormat,
  root: PhysicalAddress,
  address: VirtualAddress,
): PhysicalAddress {
  const frame = follow(ram, format, walk(ram, format, root, address));
  return frame === UNMAPPED ? UNMAPPED : frame + (address & PAGE_OFFSET);
}

/** What an entry points to. One that lies outside RAM, or points outside it, counts as not present. */
export function follow(ram: Ram, format: TableFormat, entryAddress: PhysicalAddress): PhysicalAddress {
  if (!ram.contains(entryAddress, format.entryBytes)) return UNMAPPED;
  const entry = ram.i32(entryAddress);
  const base = entryBase(entry);
  return entry & PTE_PRESENT && base < ram.size && highHalf(ram, format, entryAddress) === 0
    ? base
    : UNMAPPED;
}

/** Bits 32 to 63 of an entry that lies in RAM. No machine of ours has the memory that they would name. */
export function highHalf(ram: Ram, format: TableFormat, entryAddress: PhysicalAddress): number {
  return format.entryBytes === 8 ? ram.u32(entryAddress + 4) : 0;
}

/** Stores a whole entry, given its low 32 bits. */
export function writeEntry(
  ram: Ram,
  format: TableFormat,
  entryAddress: PhysicalAddress,
  entry: number,
): void {
  ram.setI32(entryAddress, entry);
  if (format.entryBytes === 8) ram.setI32(entryAddress + 4, 0);
}

/** A present entry above the tables, and the table or directory that it leads to. */
export interface Link {
  readonly entryAddress: PhysicalAddress;
  /** UNMAPPED if the entry points outside RAM. */
  readonly table: PhysicalAddress;
  /** The depth of `table`, and the first address that it maps. */
  readonly depth: number;
  readonly base: VirtualAddress;
}

/** Every link under a root, in address order. A directory comes before its tables. */
export function linksUnder(ram: Ram, format: TableFormat, root: PhysicalAddress): Link[] {
  const links: Link[] = [];
  const visit = (parent: PhysicalAddress, depth: number, start: VirtualAddress): void => {
    const { shift, entries } = format.levels[depth];
    for (let index = 0; index < entries; index++) {
      const entryAddress = parent + index * format.entryBytes;
      if (!ram.contains(entryAddress, format.entryBytes) || !(ram.i32(entryAddress) & PTE_PRESENT)) continue;
      const table = follow(ram, format, entryAddress);
      const base = start + index * (1 << shift);
      links.push({ entryAddress, table, depth: depth + 1, base });
      if (table !== UNMAPPED && depth + 1 < format.tableDepth) visit(table, depth + 1, base);
    }
  };
  visit(root, 0, 0);
  return links;
}
