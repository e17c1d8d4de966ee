import { ESP } from "../../machine/cpu/registers.ts";
import { CONTEXT_SWITCH_STEPS } from "../costs.ts";
import { currpid, proctab } from "../globals.ts";
import type { Kernel } from "../kernel.ts";
import { procent } from "../layouts.ts";
import { directoryOf } from "../paging/page-tables.ts";
import type { Pid } from "../types.ts";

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
