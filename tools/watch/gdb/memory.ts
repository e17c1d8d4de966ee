// gdb's reads and writes of a process's memory. None takes a fault, fills the TLB or sets a use bit.
import type { Kernel } from "../../../kernel/core/kernel.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import { PTE_SAVED_DIRTY } from "../../../kernel/paging/layouts.ts";
import { directoryOf, findEntry, formatOf } from "../../../kernel/paging/page-tables.ts";
import {
  entryBase,
  lookup,
  PTE_DIRTY,
  PTE_WRITE,
  UNMAPPED,
  type VirtualAddress,
} from "../../../machine/page-table.ts";
import { PAGE_OFFSET, PAGE_SIZE } from "../../../machine/ram.ts";
import { pageBytes, placeOfAbsent } from "../../run/target/peek.ts";

/** The bytes up to the first that the process does not have. */
export function readMemory(kernel: Kernel, pid: Pid, address: VirtualAddress, length: number): Buffer {
  const parts: Uint8Array[] = [];
  for (const [at, count] of pieces(address, length)) {
    const page = pageBytes(kernel, pid, entryBase(at));
    if (!page) break;
    parts.push(page.subarray(at & PAGE_OFFSET, (at & PAGE_OFFSET) + count));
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
  const { ram, map, config } = kernel;
  const directory = directoryOf(kernel, pid);
  const physical = lookup(ram, formatOf(config), directory, address);
  // Under --unix, a page that is not mapped writable may be another process's too, or a file's.
  if (physical === UNMAPPED) return config.unix ? undefined : planWriteToSwap(kernel, pid, address, bytes);
  if (address < map.privateHeap) return () => ram.write(physical, bytes);
  const entry = findEntry(kernel, directory, address);
  if (config.unix && !(ram.i32(entry) & PTE_WRITE)) return undefined;
  return () => {
    ram.write(physical, bytes);
    // A page that is thought clean would lose the change when it is evicted. Unix reads only the MMU's own bits.
    ram.setI32(entry, ram.i32(entry) | (config.unix ? PTE_DIRTY : PTE_SAVED_DIRTY));
  };
}

/** A page that was never written out has no copy to change. */
function planWriteToSwap(
  kernel: Kernel,
  pid: Pid,
  address: VirtualAddress,
  bytes: Uint8Array,
): (() => void) | undefined {
  const { disk } = kernel.machine;
  // While the disk works, the true copy of a page may be on its way in or out.
  if (disk.busy || disk.interrupting) return undefined;
  const place = placeOfAbsent(kernel, pid, entryBase(address));
  const stored = place && disk.eventualBlock(place.block);
  return stored && ((): void => stored.set(bytes, address & PAGE_OFFSET));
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
