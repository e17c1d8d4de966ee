// Directories and tables come from a reserve of their own, so they never compete with pages for frames.
import { PAGE_SIZE, type PhysicalAddress } from "../../machine/ram.ts";
import type { Kernel } from "../core/kernel.ts";
import { giveBack, take } from "./bitmap.ts";
import { outOfTables } from "./diagnostics.ts";
import { NONE } from "./layouts.ts";

export function newTable(kernel: Kernel): PhysicalAddress {
  const index = take(kernel.ram, kernel.map.pageTables.taken);
  return index === NONE ? outOfTables(kernel, "--table-pages") : emptyTable(kernel, index);
}

/** Clears a page that has just been taken for a table, and returns its address. */
export function emptyTable({ ram, map }: Kernel, index: number): PhysicalAddress {
  const table = map.pageTables.items.at(index);
  ram.fill(table, PAGE_SIZE, 0);
  ram.setI32(map.ptcounts.at(index), 0);
  return table;
}

export function freeTable(kernel: Kernel, table: PhysicalAddress): void {
  giveBack(kernel.ram, kernel.map.pageTables.taken, indexOf(kernel, table));
}

/** Adds to the count of a table's uses, and returns it. A root needs none: it lasts as long as its process. */
export function countUses(kernel: Kernel, table: PhysicalAddress, change: number): number {
  return kernel.ram.add(kernel.map.ptcounts.at(indexOf(kernel, table)), change);
}

function indexOf(kernel: Kernel, table: PhysicalAddress): number {
  return (table - kernel.map.pageTables.items.base) / PAGE_SIZE;
}
