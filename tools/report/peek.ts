import type { Kernel } from "../../kernel/kernel.ts";
import { WORD } from "../../kernel/layouts.ts";
import { directoryOf, formatOf } from "../../kernel/paging/page-tables.ts";
import type { Pid } from "../../kernel/types.ts";
import { lookup, type VirtualAddress } from "../../machine/page-table.ts";

/** A word as a process sees it, or undefined if it is not in RAM. It takes no fault and sets no bit. */
export function peekWord(kernel: Kernel, pid: Pid, address: VirtualAddress): number | undefined {
  const { ram, map } = kernel;
  const physical =
    address < map.privateHeap
      ? address
      : lookup(ram, formatOf(kernel.config), directoryOf(kernel, pid), address);
  return ram.contains(physical, WORD) ? ram.u32(physical) : undefined;
}
