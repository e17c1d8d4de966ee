// Makes the address space of a process, and frees it with all the frames, swap slots and tables that it holds.
import {
  entryBase,
  follow,
  linksUnder,
  PTE_PRESENT,
  UNMAPPED,
  type VirtualAddress,
  walk,
  writeEntry,
} from "../../machine/page-table.ts";
import { PAGE_SIZE, type PhysicalAddress } from "../../machine/ram.ts";
import type { Kernel } from "../core/kernel.ts";
import { NULL } from "../include/constants.ts";
import { nwaiting } from "../include/globals.ts";
import type { Pid } from "../include/types.ts";
import { frameAt, freeFrame, slotOf } from "./frames.ts";
import { NONE, vment } from "./layouts.ts";
import { directoryOf, formatOf, getEntry, kernelDirectory, setEntry } from "./page-tables.ts";
import { addRange, dropRanges, heapBytes } from "./ranges.ts";
import { slotIn } from "./swap.ts";
import { countUses } from "./table-reserve.ts";

/** One past the private heap of a process. */
export function heapEndOf(kernel: Kernel, pid: Pid): VirtualAddress {
  return kernel.map.privateHeap + heapBytes(kernel, pid);
}

/** Gives a process a directory of its own, which shares the kernel's tables. */
export function newDirectory(kernel: Kernel, pid: Pid): void {
  const { ram, map } = kernel;
  const directory = copyDirectory(kernel, kernelDirectory(kernel));
  ram.setU32(map.vmtab.at(pid) + vment.vdirectory, directory);
  ram.setI32(map.vmtab.at(pid) + vment.vloading, NONE);
}

/** Gives a process a private heap. No page of it exists until it is touched. */
export function newAddressSpace(kernel: Kernel, pid: Pid, pages: number): void {
  const { ram, map } = kernel;
  if (directoryOf(kernel, pid) === kernelDirectory(kernel)) newDirectory(kernel, pid);
  ram.setU32(map.vmtab.at(pid) + vment.vpages, pages);
  addRange(kernel, pid, map.privateHeap, pages * PAGE_SIZE);
}

/** Throws a page away, from its frame and from swap. */
export function discardPage(kernel: Kernel, pid: Pid, page: VirtualAddress): void {
  const directory = directoryOf(kernel, pid);
  const entry = getEntry(kernel, directory, page);
  freePage(kernel, entry);
  if (entry !== 0) setEntry(kernel, directory, page, 0);
}

/** Gives back the address space of a process, if it has one of its own. */
export function freeAddressSpace(kernel: Kernel, pid: Pid): void {
  if (kernel.ram.u32(kernel.map.vmtab.at(pid) + vment.vdirectory) !== NULL)
    kernel.pager.freeSpace(kernel, pid);
}

/** Gives back the frames, swap slots, tables and directory of a process. */
export function freeSpace(kernel: Kernel, pid: Pid): void {
  const { ram, map, machine } = kernel;
  const vm = map.vmtab.at(pid);
  const directory = ram.u32(vm + vment.vdirectory);

  // The disk may still be filling this frame. Its next user will wait for that, so it can be freed now.
  const loading = ram.i32(vm + vment.vloading);
  if (loading !== NONE) freeFrame(kernel, loading);
  if (ram.i32(vm + vment.vwaiting)) ram.add(nwaiting, -1);

  freeTablesUnder(kernel, directory);
  dropRanges(kernel, pid);
  kernel.pager.freeTable(kernel, directory, "directory");
  ram.fill(vm, vment.size, 0);

  machine.mmu.invalidateSpace(directory);
  if (machine.mmu.cr3 === directory) machine.mmu.loadCr3(kernelDirectory(kernel));
}

/** Copies a directory, and those under it. The tables are not copied, but shared. */
function copyDirectory(kernel: Kernel, original: PhysicalAddress, depth = 0): PhysicalAddress {
  const { ram } = kernel;
  const format = formatOf(kernel.config);
  const copy = kernel.pager.newTable(kernel, "directory");
  ram.write(copy, ram.read(original, PAGE_SIZE));
  // The kernel's tables count as uses, so the copy outlives the process's own.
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

/** Frees the tables, with their pages, and the middle directories. Those that are the kernel's stay. */
function freeTablesUnder(kernel: Kernel, directory: PhysicalAddress): void {
  const { ram } = kernel;
  const format = formatOf(kernel.config);
  for (const { table, depth, base } of linksUnder(ram, format, directory)) {
    const kernelsTable = follow(ram, format, walk(ram, format, kernelDirectory(kernel), base, depth - 1));
    if (table === UNMAPPED || table === kernelsTable) continue;
    if (depth === format.tableDepth) {
      if (base < kernel.map.privateHeap) continue;
      for (let slot = table; slot < table + PAGE_SIZE; slot += format.entryBytes)
        freePage(kernel, ram.i32(slot));
    }
    kernel.pager.freeTable(kernel, table, "private");
  }
}

function freePage(kernel: Kernel, entry: number): void {
  if (entry & PTE_PRESENT) {
    const frame = frameAt(kernel, entryBase(entry));
    kernel.replacement.removed(frame);
    kernel.pager.freeSlot(kernel, slotOf(kernel, frame));
    freeFrame(kernel, frame);
  } else {
    kernel.pager.freeSlot(kernel, slotIn(entry));
  }
}
