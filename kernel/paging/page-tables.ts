// Directories and tables come from a reserve of their own, so they never compete with pages for frames,
// unless a course says that they do.
import {
  directoryEntryAddress,
  follow,
  PTE_PRESENT,
  PTE_WRITE,
  TABLE_SPAN,
  UNMAPPED,
  type VirtualAddress,
  walk,
} from "../../machine/page-table.ts";
import { PAGE_SIZE, type PhysicalAddress } from "../../machine/ram.ts";
import { halt } from "../halt.ts";
import type { Kernel } from "../kernel.ts";
import type { Pid } from "../types.ts";
import { giveBack, take } from "./bitmap.ts";
import { freeFrame } from "./frames.ts";
import { frameForTable } from "./getframe.ts";
import { NONE, vment } from "./layouts.ts";

/** The directory of every process that has no private heap. It is the first table made at boot. */
export function kernelDirectory(kernel: Kernel): PhysicalAddress {
  return kernel.map.pageTables.items.base;
}

export function directoryOf(kernel: Kernel, pid: Pid): PhysicalAddress {
  return kernel.ram.u32(kernel.map.vmtab.at(pid) + vment.vdirectory) || kernelDirectory(kernel);
}

/** Takes an empty directory or table. */
export function newTable(kernel: Kernel): PhysicalAddress {
  const { ram, map, course } = kernel;
  const { items, taken } = map.pageTables;
  const index = course.tablesInFrames ? frameForTable(kernel) : take(ram, taken);
  if (index === NONE)
    halt(kernel, "exhausted", {
      kind: "out-of-page-tables",
      message: `another page table is needed, and all ${items.length} are in use`,
      notes: [course.tablesInFrames ? "raise --frames" : "raise --table-pages"],
    });
  ram.fill(items.at(index), PAGE_SIZE, 0);
  ram.setI32(map.ptcounts.at(index), 0);
  return items.at(index);
}

export function freeTable(kernel: Kernel, table: PhysicalAddress): void {
  if (kernel.course.tablesInFrames) freeFrame(kernel, indexOf(kernel, table));
  else giveBack(kernel.ram, kernel.map.pageTables.taken, indexOf(kernel, table));
}

/**
 * Counts a use of the table for a page, or the end of one. The table is made for its first use, and freed
 * after its last. Each entry that is not 0 is a use.
 */
export function holdTable(
  kernel: Kernel,
  directory: PhysicalAddress,
  page: VirtualAddress,
  change: number,
): void {
  const { ram, course } = kernel;
  const directoryEntry = directoryEntryAddress(directory, page);
  if (follow(ram, directoryEntry) === UNMAPPED) {
    const made = newTable(kernel);
    ram.setU32(directoryEntry, made | PTE_PRESENT | PTE_WRITE);
    course.tableChanged?.(kernel, made, "made");
  }
  const table = follow(ram, directoryEntry);
  if (ram.add(kernel.map.ptcounts.at(indexOf(kernel, table)), change) > 0) return;
  ram.setU32(directoryEntry, 0);
  freeTable(kernel, table);
  course.tableChanged?.(kernel, table, "freed");
}

/** The table entry for a page. It is 0 for a page that is all zeros, whether or not it has a table. */
export function getEntry({ ram }: Kernel, directory: PhysicalAddress, page: VirtualAddress): number {
  const slot = walk(ram, directory, page);
  return slot === UNMAPPED ? 0 : ram.i32(slot);
}

/** The pages from `start` up to `end` whose entries are not 0. Entries and tables may go meanwhile. */
export function* pagesWithEntries(
  { ram }: Kernel,
  directory: PhysicalAddress,
  start: VirtualAddress,
  end: VirtualAddress,
): Generator<VirtualAddress, void, void> {
  for (let page = start; page < end; page += PAGE_SIZE) {
    const slot = walk(ram, directory, page);
    if (slot === UNMAPPED) page += TABLE_SPAN - (page % TABLE_SPAN) - PAGE_SIZE;
    else if (ram.i32(slot) !== 0) yield page;
  }
}

/** Changes the entry for a page that has a table, and drops the TLB's copy of it. */
export function setEntry(
  kernel: Kernel,
  directory: PhysicalAddress,
  page: VirtualAddress,
  entry: number,
): void {
  const { ram } = kernel;
  const slot = walk(ram, directory, page);
  const change = Number(entry !== 0) - Number(ram.i32(slot) !== 0);
  ram.setI32(slot, entry);
  if (change !== 0) holdTable(kernel, directory, page, change);
  kernel.machine.mmu.invalidate(directory, page);
}

function indexOf(kernel: Kernel, table: PhysicalAddress): number {
  return (table - kernel.map.pageTables.items.base) / PAGE_SIZE;
}
