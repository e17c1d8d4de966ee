// Directories and tables come from a reserve of their own, so they never compete with pages for frames,
// unless a course says that they do.
import { PAGE_SIZE, type PhysicalAddress } from "../../machine/ram.ts";
import { halt } from "../core/halt.ts";
import type { Kernel } from "../core/kernel.ts";
import { giveBack, take } from "./bitmap.ts";
import { freeFrame } from "./frames.ts";
import { frameForTable } from "./getframe.ts";
import { NONE } from "./layouts.ts";

/** Takes an empty directory or table. */
export function newTable(kernel: Kernel): PhysicalAddress {
  const { ram, map, profile } = kernel;
  const { items, taken } = map.pageTables;
  const index = profile.tablesInFrames ? frameForTable(kernel) : take(ram, taken);
  if (index === NONE)
    halt(kernel, "exhausted", {
      kind: "out-of-page-tables",
      message: `another page table is needed, and all ${items.length} are in use`,
      notes: [profile.tablesInFrames ? "raise --frames" : "raise --table-pages"],
    });
  ram.fill(items.at(index), PAGE_SIZE, 0);
  ram.setI32(map.ptcounts.at(index), 0);
  return items.at(index);
}

export function freeTable(kernel: Kernel, table: PhysicalAddress): void {
  if (kernel.profile.tablesInFrames) freeFrame(kernel, indexOf(kernel, table));
  else giveBack(kernel.ram, kernel.map.pageTables.taken, indexOf(kernel, table));
}

/** Adds to the count of a table's uses, and returns it. A root needs none: it lasts as long as its process. */
export function countUses(kernel: Kernel, table: PhysicalAddress, change: number): number {
  return kernel.ram.add(kernel.map.ptcounts.at(indexOf(kernel, table)), change);
}

function indexOf(kernel: Kernel, table: PhysicalAddress): number {
  return (table - kernel.map.pageTables.items.base) / PAGE_SIZE;
}
