// Finds and changes a page's entry, and makes and frees the tables that lead to it.
import {
  entryBase,
  entryIn,
  follow,
  PTE_PRESENT,
  PTE_WRITE,
  UNMAPPED,
  type VirtualAddress,
  walk,
  writeEntry,
} from "../../machine/page-table.ts";
import { PAGE_SIZE, type PhysicalAddress } from "../../machine/ram.ts";
import { PAE, spanAt, type TableFormat, TWO_LEVEL } from "../../machine/table-format.ts";
import type { Config } from "../core/config.ts";
import type { Kernel } from "../core/kernel.ts";
import type { Pid } from "../include/types.ts";
import { ownerOf, pageOf } from "./frames.ts";
import { vment } from "./layouts.ts";
import type { TableKind } from "./pager.ts";
import { countUses } from "./table-reserve.ts";

/** The format of all the kernel's tables. With PAE, what the kernel calls a process's directory is its root. */
export function formatOf(config: Pick<Config, "pae">): TableFormat {
  return config.pae ? PAE : TWO_LEVEL;
}

/** The directory of every process that has no private heap. It is the first table made at boot. */
export function kernelDirectory(kernel: Kernel): PhysicalAddress {
  return kernel.map.pageTables.items.base;
}

export function directoryOf(kernel: Kernel, pid: Pid): PhysicalAddress {
  return kernel.ram.u32(kernel.map.vmtab.at(pid) + vment.vdirectory) || kernelDirectory(kernel);
}

/** Returns the table for a page, after making it and any directory that is missing on the way to it. */
export function makeTable(
  kernel: Kernel,
  directory: PhysicalAddress,
  page: VirtualAddress,
  kind: TableKind,
): PhysicalAddress {
  const { ram } = kernel;
  const format = formatOf(kernel.config);
  let table = directory;
  for (let depth = 0; depth < format.tableDepth; depth++) {
    const slot = entryIn(format, depth, table, page);
    if (follow(ram, format, slot) === UNMAPPED) {
      // The write bit is reserved in a pointer to a directory.
      const bits = depth + 1 === format.tableDepth ? PTE_PRESENT | PTE_WRITE : PTE_PRESENT;
      writeEntry(ram, format, slot, kernel.pager.newTable(kernel, kind) | bits);
      if (depth > 0) countUses(kernel, table, +1);
    }
    table = follow(ram, format, slot);
  }
  return table;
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
  const slot = findEntry(kernel, directory, page);
  const table = slot === UNMAPPED ? makeTable(kernel, directory, page, "private") : entryBase(slot);
  if (countUses(kernel, table, change) <= 0) dropTable(kernel, directory, page);
}

/** Frees the table for a page, and any middle directory that this leaves empty. */
function dropTable(kernel: Kernel, directory: PhysicalAddress, page: VirtualAddress): void {
  const { ram } = kernel;
  const format = formatOf(kernel.config);
  for (let depth = format.tableDepth - 1; depth >= 0; depth--) {
    const slot = walk(ram, format, directory, page, depth);
    const table = follow(ram, format, slot);
    writeEntry(ram, format, slot, 0);
    kernel.pager.freeTable(kernel, table, "private");
    if (depth > 0 && countUses(kernel, entryBase(slot), -1) > 0) return;
  }
}

/** Where the table entry for a page lies, or UNMAPPED if it has no table. */
export function findEntry(
  { ram, config }: Kernel,
  directory: PhysicalAddress,
  page: VirtualAddress,
): PhysicalAddress {
  return walk(ram, formatOf(config), directory, page);
}

/** The table entry for a page. It is 0 for a page that is all zeros, whether or not it has a table. */
export function getEntry(kernel: Kernel, directory: PhysicalAddress, page: VirtualAddress): number {
  const slot = findEntry(kernel, directory, page);
  return slot === UNMAPPED ? 0 : kernel.ram.i32(slot);
}

/** The pages from `start` up to `end` whose entries are not 0. Entries and tables may go meanwhile. */
export function* pagesWithEntries(
  { ram, config }: Kernel,
  directory: PhysicalAddress,
  start: VirtualAddress,
  end: VirtualAddress,
): Generator<VirtualAddress, void, void> {
  const format = formatOf(config);
  const span = spanAt(format, format.tableDepth);
  for (let page = start; page < end; page += PAGE_SIZE) {
    const slot = walk(ram, format, directory, page);
    if (slot === UNMAPPED) page += span - (page % span) - PAGE_SIZE;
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
  const slot = findEntry(kernel, directory, page);
  const change = Number(entry !== 0) - Number(ram.i32(slot) !== 0);
  writeEntry(ram, formatOf(kernel.config), slot, entry);
  if (change !== 0 && countUses(kernel, entryBase(slot), change) <= 0) dropTable(kernel, directory, page);
  kernel.machine.mmu.invalidate(directory, page);
}

/** The frame table says whose page a frame holds, and so leads back to the entry that maps it. */
export function entryOf(kernel: Kernel, frame: number): number {
  return getEntry(kernel, directoryOf(kernel, ownerOf(kernel, frame)), pageOf(kernel, frame));
}

export function setEntryOf(kernel: Kernel, frame: number, entry: number): void {
  setEntry(kernel, directoryOf(kernel, ownerOf(kernel, frame)), pageOf(kernel, frame), entry);
}
