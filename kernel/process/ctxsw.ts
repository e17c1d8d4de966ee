import { ESP } from "../../machine/cpu/registers.ts";
import type { Kernel } from "../core/kernel.ts";
import { CONTEXT_SWITCH_STEPS } from "../include/costs.ts";
import { currpid, proctab } from "../include/globals.ts";
import { procent } from "../include/layouts.ts";
import type { Pid } from "../include/types.ts";
import { directoryOf } from "../paging/page-tables.ts";

/** Swaps the registers and the address space of one process for those of another. */
export function ctxsw(kernel: Kernel, old: Pid, chosen: Pid): void {
  const { ram, machine, map } = kernel;
  const { cpu, mmu } = machine;
  kernel.profile.switching?.(kernel, old);
  kernel.on.switching?.(old);
  cpu.saveContext(map.ctxtab.at(old));
  ram.setI32(proctab.at(old) + procent.prstkptr, cpu.registers[ESP]);

  ram.setI32(currpid, chosen);
  cpu.loadContext(map.ctxtab.at(chosen));
  // Loading CR3 costs the TLB its entries, so processes that share a directory leave it alone.
  const directory = directoryOf(kernel, chosen);
  if (directory !== mmu.cr3) mmu.loadCr3(directory);

  machine.work(CONTEXT_SWITCH_STEPS);
  kernel.on.switched?.(old, chosen);
}
