// What the MMU does with the two entries that govern a page: it finds them, obeys both, and marks them as used.
import {
  entryIn,
  follow,
  highHalf,
  PTE_PRESENT,
  PTE_WRITE,
  UNMAPPED,
  type VirtualAddress,
  walk,
} from "./page-table.ts";
import type { PhysicalAddress, Ram } from "./ram.ts";
import type { TableFormat } from "./table-format.ts";

/** The level above the directory, which only PAE has, has no write bit to obey and no use bit to set. */
export function findDirectoryEntry(
  ram: Ram,
  format: TableFormat,
  root: PhysicalAddress,
  address: VirtualAddress,
): PhysicalAddress {
  return walk(ram, format, root, address, format.tableDepth - 1);
}

export function findTableEntry(
  ram: Ram,
  format: TableFormat,
  directoryEntry: PhysicalAddress,
  address: VirtualAddress,
): PhysicalAddress {
  const table = follow(ram, format, directoryEntry);
  return table === UNMAPPED ? UNMAPPED : entryIn(format, format.tableDepth, table, address);
}

/** A page's entry, writable only if its directory entry is too; 0 if the page is not present. */
export function effectiveEntry(
  ram: Ram,
  format: TableFormat,
  directoryEntry: PhysicalAddress,
  tableEntry: PhysicalAddress,
): number {
  if (tableEntry === UNMAPPED || highHalf(ram, format, tableEntry) !== 0) return 0;
  const entry = ram.i32(tableEntry);
  return entry & PTE_PRESENT ? entry & (ram.i32(directoryEntry) | ~PTE_WRITE) : 0;
}

export function allows(entry: number, write: boolean): boolean {
  return (entry & PTE_PRESENT) !== 0 && (!write || (entry & PTE_WRITE) !== 0);
}

/** Sets the use or modify bits of an entry. */
export function mark(ram: Ram, entryAddress: PhysicalAddress, marks: number): void {
  const entry = ram.i32(entryAddress);
  if ((entry & marks) !== marks) ram.setI32(entryAddress, entry | marks);
}
