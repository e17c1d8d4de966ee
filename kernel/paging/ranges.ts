// The free list of a private heap. It is kept in kernel memory: a list kept in the free blocks, as getmem's
// is, would fault their pages in and make them dirty.
import type { VirtualAddress } from "../../machine/page-table.ts";
import { PAGE_SIZE } from "../../machine/ram.ts";
import { Damage } from "../core/halt.ts";
import type { Kernel } from "../core/kernel.ts";
import { NULL, OK } from "../include/constants.ts";
import { hex } from "../include/hex.ts";
import type { Address, Pid, Status } from "../include/types.ts";
import { giveBack, isFull, take } from "./bitmap.ts";
import { vmemblk, vment } from "./layouts.ts";

export function heapBytes({ ram, map }: Kernel, pid: Pid): number {
  return ram.u32(map.vmtab.at(pid) + vment.vpages) * PAGE_SIZE;
}

/** The start of the first free range that holds `size` bytes. */
export function firstRange(kernel: Kernel, pid: Pid, size: number): VirtualAddress | undefined {
  const { ram } = kernel;
  const range = ram.u32(findLink(kernel, pid, (candidate) => ram.u32(candidate + vmemblk.vlength) >= size));
  return range === NULL ? undefined : startOf(kernel, range);
}

export function freeRangesOf(kernel: Kernel, pid: Pid): { start: VirtualAddress; end: VirtualAddress }[] {
  const ranges = [];
  for (
    let range = nextRange(kernel, headOf(kernel, pid), 0);
    range !== NULL;
    range = nextRange(kernel, range + vmemblk.vnext, ranges.length)
  )
    ranges.push({ start: startOf(kernel, range), end: endOf(kernel, range) });
  return ranges;
}

/** Takes bytes that are free. Unless they start their range, the table of ranges must have a row to spare. */
export function takeRange(kernel: Kernel, pid: Pid, address: VirtualAddress, size: number): void {
  const { ram } = kernel;
  const link = findLink(kernel, pid, (range) => endOf(kernel, range) > address);
  const range = ram.u32(link);
  const [start, end] = [startOf(kernel, range), endOf(kernel, range)];
  ram.setU32(range + vmemblk.vaddress, address + size);
  ram.setU32(range + vmemblk.vlength, end - (address + size));
  if (end === address + size) removeRange(kernel, link);
  if (start < address) insertRange(kernel, link, start, address - start);
}

/** Frees bytes, joining them to their free neighbours. It fails if any is free already, or outside the heap. */
export function addRange(kernel: Kernel, pid: Pid, address: VirtualAddress, size: number): Status {
  const { ram, map } = kernel;
  const end = address + size;
  if (address < map.privateHeap || end > map.privateHeap + heapBytes(kernel, pid))
    return kernel.refuse(`the ${size} bytes at ${hex(address)} are not all in the private heap`);

  const link = findLink(kernel, pid, (range) => endOf(kernel, range) >= address);
  const found = ram.u32(link);
  const below = found !== NULL && endOf(kernel, found) === address ? found : NULL;
  const above = below === NULL ? found : ram.u32(below + vmemblk.vnext);
  const nextFree = above === NULL ? Infinity : startOf(kernel, above);
  if (nextFree < end) return kernel.refuse(`it overlaps the free range at ${hex(nextFree)}`);

  if (below !== NULL) {
    ram.setU32(
      below + vmemblk.vlength,
      (nextFree === end ? endOf(kernel, above) : end) - startOf(kernel, below),
    );
    if (nextFree === end) removeRange(kernel, below + vmemblk.vnext);
  } else if (nextFree === end) {
    ram.setU32(above + vmemblk.vaddress, address);
    ram.add(above + vmemblk.vlength, size);
  } else {
    if (isFull(ram, map.vmemblks.taken)) return kernel.refuse("the table of free ranges is full");
    insertRange(kernel, link, address, size);
  }
  return OK;
}

export function dropRanges(kernel: Kernel, pid: Pid): void {
  const head = headOf(kernel, pid);
  for (let seen = 0; nextRange(kernel, head, seen) !== NULL; seen++) removeRange(kernel, head);
}

function startOf({ ram }: Kernel, range: Address): VirtualAddress {
  return ram.u32(range + vmemblk.vaddress);
}

function endOf(kernel: Kernel, range: Address): VirtualAddress {
  return startOf(kernel, range) + kernel.ram.u32(range + vmemblk.vlength);
}

function headOf({ map }: Kernel, pid: Pid): Address {
  return map.vmtab.at(pid) + vment.vfree;
}

/** The word that points to the first range that matches. If none does, it is the NULL that ends the list. */
function findLink(kernel: Kernel, pid: Pid, matches: (range: Address) => boolean): Address {
  let link = headOf(kernel, pid);
  for (let seen = 0; ; seen++) {
    const range = nextRange(kernel, link, seen);
    if (range === NULL || matches(range)) return link;
    link = range + vmemblk.vnext;
  }
}

function nextRange(kernel: Kernel, link: Address, seen: number): Address {
  const { items } = kernel.map.vmemblks;
  const range = kernel.ram.u32(link);
  if (range !== NULL && (range < items.base || range >= items.end || seen > items.length))
    throw new Damage(link, `the free list of a private heap is broken: ${hex(link)} links to ${hex(range)}`);
  return range;
}

function insertRange({ ram, map }: Kernel, link: Address, address: VirtualAddress, length: number): void {
  const range = map.vmemblks.items.at(take(ram, map.vmemblks.taken));
  ram.setU32(range + vmemblk.vnext, ram.u32(link));
  ram.setU32(range + vmemblk.vaddress, address);
  ram.setU32(range + vmemblk.vlength, length);
  ram.setU32(link, range);
}

function removeRange({ ram, map }: Kernel, link: Address): void {
  const range = ram.u32(link);
  ram.setU32(link, ram.u32(range + vmemblk.vnext));
  giveBack(ram, map.vmemblks.taken, (range - map.vmemblks.items.base) / vmemblk.size);
}
