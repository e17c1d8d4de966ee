import { CR0_PAGING } from "../../machine/mmu.ts";
import { PTE_PRESENT, PTE_WRITE, type VirtualAddress } from "../../machine/page-table.ts";
import { PAGE_SIZE, type PhysicalAddress } from "../../machine/ram.ts";
import { CR4_PAE, spanAt, type TableFormat } from "../../machine/table-format.ts";
import type { Kernel } from "../core/kernel.ts";
import { formatOf, kernelDirectory, makeTable } from "./page-tables.ts";

/** Maps low memory to itself, through tables that every process will share, and turns paging on. */
export function paginginit(kernel: Kernel): void {
  const { map, machine } = kernel;
  const directory = kernel.pager.newTable(kernel, "directory");
  mapShared(kernel, 0, map.privateHeap, (page) => page);

  const { replacement, config } = kernel;
  replacement.change(
    replacement.policies.find(({ name }) => name === config.policy) ?? replacement.policies[0],
  );
  if (config.pae) machine.mmu.setCr4(machine.mmu.cr4 | CR4_PAE);
  machine.mmu.loadCr3(directory);
  machine.mmu.setCr0(machine.mmu.cr0 | CR0_PAGING);
}

/** Maps whole tables' worth of addresses in the kernel's directory, for every process made from now on. */
export function mapShared(
  kernel: Kernel,
  start: VirtualAddress,
  end: VirtualAddress,
  frameFor: (page: VirtualAddress) => PhysicalAddress,
): void {
  const format = formatOf(kernel.config);
  const span = spanAt(format, format.tableDepth);
  for (let base = start; base < end; base += span) {
    const table = makeTable(kernel, kernelDirectory(kernel), base, "shared");
    let entry = table;
    for (let page = base; page < base + span; page += PAGE_SIZE, entry += format.entryBytes)
      kernel.ram.setU32(entry, frameFor(page) | PTE_PRESENT | PTE_WRITE);
  }
}

/** How many pages of the reserve an identity map of `bytes` takes, with its root and directories. */
export function identityTablePages(format: TableFormat, bytes: number): number {
  return format.levels.reduce((pages, _, depth) => pages + Math.ceil(bytes / spanAt(format, depth)), 0);
}
