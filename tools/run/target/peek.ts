// Memory as one process sees it. Nothing here takes a fault, fills the TLB or sets a use bit.
import type { Kernel } from "../../../kernel/core/kernel.ts";
import { WORD } from "../../../kernel/include/layouts.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import { addressOf } from "../../../kernel/paging/frames.ts";
import { NONE } from "../../../kernel/paging/layouts.ts";
import { directoryOf, formatOf } from "../../../kernel/paging/page-tables.ts";
import { getpid } from "../../../kernel/process/proctab.ts";
import { lookup, UNMAPPED, type VirtualAddress } from "../../../machine/page-table.ts";
import { PAGE_OFFSET, PAGE_SIZE, type PhysicalAddress, type Ram } from "../../../machine/ram.ts";

const ZEROS = new Uint8Array(PAGE_SIZE);

/** Serves `LiveTarget.pageAt`: the page may be mapped, in a frame, on the disk or all zeros. */
export function pageBytes(kernel: Kernel, pid: Pid, page: VirtualAddress): Uint8Array | undefined {
  const { ram, machine } = kernel;
  const physical = lookup(ram, formatOf(kernel.config), directoryOf(kernel, pid), page);
  if (physical !== UNMAPPED) return pageAt(ram, physical);
  const place = kernel.pager.whereIs(kernel, pid, page);
  if (place === undefined) return undefined;
  if (place.frame !== NONE) return pageAt(ram, addressOf(kernel, place.frame));
  return machine.disk.eventualBlock(place.block) ?? ZEROS;
}

function pageAt(ram: Ram, address: PhysicalAddress): Uint8Array | undefined {
  return ram.contains(address, PAGE_SIZE) ? ram.read(address, PAGE_SIZE) : undefined;
}

/** A word as a process sees it, or undefined if it has no memory there. */
export function peekWord(kernel: Kernel, pid: Pid, address: VirtualAddress): number | undefined {
  const { ram, map } = kernel;
  if (address < map.privateHeap) return ram.contains(address, WORD) ? ram.u32(address) : undefined;
  const mmuKnows = pid === getpid(kernel) && address % WORD === 0;
  const physical = mmuKnows ? kernel.machine.mmu.peek(address, false) : UNMAPPED;
  return physical === UNMAPPED ? peekPrivateWord(kernel, pid, address) : ram.u32(physical);
}

function peekPrivateWord(kernel: Kernel, pid: Pid, address: VirtualAddress): number | undefined {
  let word = 0;
  let bytes: Uint8Array | undefined;
  // The word may straddle two pages.
  for (let at = address + WORD - 1; at >= address; at--) {
    const offset = at & PAGE_OFFSET;
    if (bytes === undefined || offset === PAGE_OFFSET) bytes = pageBytes(kernel, pid, at - offset);
    if (bytes === undefined) return undefined;
    word = word * 256 + bytes[offset];
  }
  return word;
}
