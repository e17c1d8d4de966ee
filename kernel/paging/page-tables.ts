// Directories and tables come from a reserve of their own, so they never compete with pages for frames,
// unless a course says that they do.
import {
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
import type { Config } from "../config.ts";
import { halt } from "../halt.ts";
import type { Kernel } from "../kernel.ts";
import type { Pid } from "../types.ts";
import { giveBack, take } from "./bitmap.ts";
import { freeFrame } from "./frames.ts";
import { frameForTable } from "./getframe.ts";
import { NONE, vment } from "./layouts.ts";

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

/** Returns the table for a page, after making it and any directory that is missing on the way to it. */
export function makeTable(kernel: Kernel, directory: PhysicalAddress, page: VirtualAddress): PhysicalAddress {
  const { ram } = kernel;
  const format = formatOf(kernel.config);
  let table = directory;
  for (let depth = 0; depth < format.tableDepth; depth++) {
    const slot = entryIn(format, depth, table, page);
    if (follow(ram, format, slot) === UNMAPPED) {
      // The write bit is reserved in a pointer to a directory.
      const bits = depth + 1 === format.tableDepth ? PTE_PRESENT | PTE_WRITE : PTE_PRESENT;
      writeEntry(ram, format, slot, newTable(kernel) | bits);
      if (depth > 0) countUses(kernel, table, +1);
    }
    table = follow(ram, format, slot);
  }
  return table;
}

/** Copies a directory, and those under it. The tables are not copied, but shared. */
export function copyDirectory(kernel: Kernel, original: PhysicalAddress, depth = 0): PhysicalAddress {
  const { ram } = kernel;
  const format = formatOf(kernel.config);
  const copy = newTable(kernel);
  ram.write(copy, ram.read(original, PAGE_SIZE));
  countUses(kernel, copy, countUses(kernel, original, 0));
  if (depth + 1 === format.tableDepth) return copy;
  for (let index = 0; index < format.levels[depth].entries; index++) {
    const slot = copy + index * format.entryBytes;
    const below = follow(ram, format, slot);
    if (below !== UNMAPPED)
      writeEntry(ram, format, slot, copyDirectory(kernel, below, depth + 1) | PTE_PRESENT);
  }
  return copy;
}

/**
 * Counts a use of the table for a page, or the end of one. The table is made for its first use, and freed
 * after its last. Each entry that is not 0 is a use, so a middle directory goes with its last table.
 */
export function holdTable(
  kernel: Kernel,
  directory: PhysicalAddress,
  page: VirtualAddress,
  change: number,
): void {
  const { ram, course } = kernel;
  const format = formatOf(kernel.config);
  if (walk(ram, format, directory, page) === UNMAPPED) {
    const made = makeTable(kernel, directory, page);
    course.tableChanged?.(kernel, made, "made");
  }
  for (let depth = format.tableDepth, uses = change; depth > 0; depth--, uses = -1) {
    const slot = walk(ram, format, directory, page, depth - 1);
    const table = follow(ram, format, slot);
    if (countUses(kernel, table, uses) > 0) return;
    writeEntry(ram, format, slot, 0);
    freeTable(kernel, table);
    course.tableChanged?.(kernel, table, "freed");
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
  if (change !== 0) holdTable(kernel, directory, page, change);
  kernel.machine.mmu.invalidate(directory, page);
}

/** Adds to the count of a table's uses, and returns it. A root needs none: it lasts as long as its process. */
function countUses(kernel: Kernel, table: PhysicalAddress, change: number): number {
  return kernel.ram.add(kernel.map.ptcounts.at(indexOf(kernel, table)), change);
}

function indexOf(kernel: Kernel, table: PhysicalAddress): number {
  return (table - kernel.map.pageTables.items.base) / PAGE_SIZE;
}
