// A debugger's writes to a process's memory. None takes a fault, fills the TLB or sets a use bit.
import type { Kernel } from "../../../kernel/core/kernel.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import { PTE_SAVED_DIRTY } from "../../../kernel/paging/layouts.ts";
import { directoryOf, findEntry, formatOf } from "../../../kernel/paging/page-tables.ts";
import type { VirtualAddress } from "../../../machine/page-table.ts";
import { entryBase, lookup, PTE_DIRTY, PTE_WRITE, UNMAPPED } from "../../../machine/page-table.ts";
import { PAGE_OFFSET } from "../../../machine/ram.ts";

/** The write of some bytes within one page, if it can be done. */
export function planWrite(
  kernel: Kernel,
  pid: Pid,
  address: VirtualAddress,
  bytes: Uint8Array,
): (() => void) | undefined {
  const { ram, map, config } = kernel;
  const { disk } = kernel.machine;
  const directory = directoryOf(kernel, pid);
  const physical = lookup(ram, formatOf(config), directory, address);
  // Under --unix, a page that is not mapped writable may be another process's too, or a file's.
  if (physical === UNMAPPED) {
    // While the disk works, the true copy of a page may be on its way in or out.
    if (config.unix || disk.busy || disk.interrupting) return undefined;
    const place = kernel.pager.whereIs(kernel, pid, entryBase(address));
    // A page that was never written out has no copy to change.
    const stored = place && disk.eventualBlock(place.block);
    return stored && ((): void => stored.set(bytes, address & PAGE_OFFSET));
  }
  if (address < map.privateHeap) return () => ram.write(physical, bytes);
  const entry = findEntry(kernel, directory, address);
  if (config.unix && !(ram.i32(entry) & PTE_WRITE)) return undefined;
  return () => {
    ram.write(physical, bytes);
    // A page that is thought clean would lose the change when it is evicted. Unix reads only the MMU's own bits.
    ram.setI32(entry, ram.i32(entry) | (config.unix ? PTE_DIRTY : PTE_SAVED_DIRTY));
  };
}
