// A process's address space. One made by `create` has none until its first call that needs one.
import type { VirtualAddress } from "../../../machine/page-table.ts";
import { PAGE_SIZE } from "../../../machine/ram.ts";
import type { Kernel } from "../../core/kernel.ts";
import { NPROC } from "../../include/constants.ts";
import type { Address, Pid } from "../../include/types.ts";
import { newDirectory } from "../../paging/address-space.ts";
import { directoryOf, kernelDirectory } from "../../paging/page-tables.ts";
import { getpid } from "../../process/proctab.ts";
import { vmspace } from "../layouts.ts";
import { initList } from "../list.ts";
import { spacetab } from "../state.ts";

export function spaceOf(kernel: Kernel, pid: Pid): Address {
  return spacetab.at(kernel, pid);
}

export function hasSpace(kernel: Kernel, pid: Pid): boolean {
  return kernel.ram.u32(spaceOf(kernel, pid) + vmspace.splength) !== 0;
}

/** The processes that have one. */
export function allSpaces(kernel: Kernel): Pid[] {
  const pids: Pid[] = [];
  for (let pid = 0; pid < NPROC; pid++) if (hasSpace(kernel, pid)) pids.push(pid);
  return pids;
}

/** One past the last page that the length register allows. */
export function spaceEnd(kernel: Kernel, pid: Pid): VirtualAddress {
  const pages = kernel.ram.u32(spaceOf(kernel, pid) + vmspace.splength);
  return Math.min(kernel.map.privateHeap + pages * PAGE_SIZE, 2 ** 32);
}

export function residentPages(kernel: Kernel, pid: Pid): number {
  return kernel.ram.u32(spaceOf(kernel, pid) + vmspace.spresident);
}

/** Leaves a new process with no space, no files and no history. */
export function clearSpace(kernel: Kernel, pid: Pid): void {
  const { ram, config, machine } = kernel;
  const space = spaceOf(kernel, pid);
  ram.fill(space, vmspace.size, 0);
  initList(ram, space + vmspace.spregions);
  ram.setU32(space + vmspace.splimit, config.residentLimit);
  ram.setU32(space + vmspace.spsince, machine.timer.milliseconds);
}

/** Gives a process an empty space, if it has none. */
export function provideSpace(kernel: Kernel, pid: Pid): void {
  if (hasSpace(kernel, pid)) return;
  kernel.ram.setU32(spaceOf(kernel, pid) + vmspace.splength, kernel.config.addressLimit / PAGE_SIZE);
  if (directoryOf(kernel, pid) === kernelDirectory(kernel)) newDirectory(kernel, pid);
  if (pid === getpid(kernel)) kernel.machine.mmu.loadCr3(directoryOf(kernel, pid));
}

export function isSwappedOut(kernel: Kernel, pid: Pid): boolean {
  return kernel.ram.u32(spaceOf(kernel, pid) + vmspace.spswapped) !== 0;
}
