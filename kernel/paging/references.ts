import type { VirtualAddress } from "../../machine/page-table.ts";
import { PAGE_OFFSET } from "../../machine/ram.ts";
import type { Kernel } from "../core/kernel.ts";

/**
 * Reports each load and store in a private heap, once it is sure not to fault. One that straddles two pages
 * is two references. Real hardware has no such report, which is why exact LRU is only an ideal there.
 */
export function watchReferences(
  kernel: Kernel,
  listener: (address: VirtualAddress, write: boolean) => void,
): void {
  const { privateHeap } = kernel.map;
  kernel.machine.mmu.addWatcher({
    watches: (page): boolean => page >= privateHeap,
    access(address, size, write): void {
      const nextPage = ((address | PAGE_OFFSET) >>> 0) + 1;
      if (address >= privateHeap) listener(address, write);
      if (address + size > nextPage) listener(nextPage, write);
    },
  });
}
