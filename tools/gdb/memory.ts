// Memory as one process sees it. Nothing here takes a fault, fills the TLB or sets a use bit.
import type { Kernel } from "../../kernel/kernel.ts";
import { WORD } from "../../kernel/layouts.ts";
import { heapEndOf } from "../../kernel/paging/address-space.ts";
import { NONE, PTE_SAVED_DIRTY } from "../../kernel/paging/layouts.ts";
import { directoryOf, findEntry, formatOf } from "../../kernel/paging/page-tables.ts";
import { slotIn } from "../../kernel/paging/swap.ts";
import type { Pid } from "../../kernel/types.ts";
import { lookup, UNMAPPED, type VirtualAddress } from "../../machine/page-table.ts";
import { PAGE_OFFSET, PAGE_SIZE } from "../../machine/ram.ts";

/** The bytes up to the first that the process could not read. */
export function readMemory(kernel: Kernel, pid: Pid, address: VirtualAddress, length: number): Buffer {
  const parts: Uint8Array[] = [];
  for (const [at, count] of pieces(address, length)) {
    const physical = lookup(kernel.ram, formatOf(kernel.config), directoryOf(kernel, pid), at);
    if (physical !== UNMAPPED) parts.push(kernel.ram.read(physical, count));
    else if (isPaged(kernel, pid, at)) parts.push(inSwap(kernel, pid, at, count) ?? new Uint8Array(count));
    else break;
  }
  return Buffer.concat(parts);
}

/** Writes all of the bytes or none, and says which. */
export function writeMemory(kernel: Kernel, pid: Pid, address: VirtualAddress, bytes: Uint8Array): boolean {
  const writes = pieces(address, bytes.length).map(([at, count]) =>
    planWrite(kernel, pid, at, bytes.subarray(at - address, at - address + count)),
  );
  if (writes.includes(undefined)) return false;
  for (const write of writes) write?.();
  return true;
}

/** The write of some bytes within one page, if it can be done. */
function planWrite(
  kernel: Kernel,
  pid: Pid,
  address: VirtualAddress,
  bytes: Uint8Array,
): (() => void) | undefined {
  const { ram, map, machine } = kernel;
  const directory = directoryOf(kernel, pid);
  const physical = lookup(ram, formatOf(kernel.config), directory, address);
  if (physical !== UNMAPPED)
    return () => {
      ram.write(physical, bytes);
      // A page that is thought clean would lose the change when it is evicted.
      const entry = findEntry(kernel, directory, address);
      if (address >= map.privateHeap) ram.setI32(entry, ram.i32(entry) | PTE_SAVED_DIRTY);
    };
  // While the disk works, the true copy of a page may be on its way in or out.
  if (machine.disk.busy || machine.disk.interrupting || !isPaged(kernel, pid, address)) return undefined;
  const stored = inSwap(kernel, pid, address, bytes.length);
  return stored && ((): void => stored.set(bytes));
}

/** Whether touching an absent page would bring it in, and not kill the process. */
function isPaged(kernel: Kernel, pid: Pid, address: VirtualAddress): boolean {
  return (
    kernel.course.isLegal?.(kernel, pid, address) ??
    (address >= kernel.map.privateHeap && address < heapEndOf(kernel, pid))
  );
}

/** A window on the disk's copy of an absent page. A page that was never written out has none. */
function inSwap(kernel: Kernel, pid: Pid, address: VirtualAddress, count: number): Uint8Array | undefined {
  const { ram, course, machine } = kernel;
  const offset = address & PAGE_OFFSET;
  const entry = findEntry(kernel, directoryOf(kernel, pid), address);
  const slot =
    course.fixedSlot?.(kernel, pid, address - offset) ??
    (ram.contains(entry, WORD) ? slotIn(ram.i32(entry)) : NONE);
  return machine.disk
    .eventualBlocks()
    .get(slot)
    ?.subarray(offset, offset + count);
}

/** Cuts a range at the ends of pages. */
function pieces(address: VirtualAddress, length: number): [address: VirtualAddress, count: number][] {
  const cut: [VirtualAddress, number][] = [];
  for (let at = address; at < address + length; ) {
    const count = Math.min(PAGE_SIZE - (at & PAGE_OFFSET), address + length - at);
    cut.push([at, count]);
    at += count;
  }
  return cut;
}
