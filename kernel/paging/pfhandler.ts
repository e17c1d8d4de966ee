// A page fault starts here, and goes on through getframe.ts, pageout.ts and pagein.ts.
import { entryBase } from "../../machine/page-table.ts";
import type { Kernel } from "../core/kernel.ts";
import { PAGE_FAULT_STEPS } from "../include/costs.ts";
import { nfaults } from "../include/globals.ts";
import type { Blocking } from "../include/types.ts";
import { exit } from "../process/kill.ts";
import { getpid } from "../process/proctab.ts";
import { liftDeferral, restoreDeferral } from "../process/resched.ts";
import { heapEndOf } from "./address-space.ts";
import { getframe } from "./getframe.ts";
import { directoryOf, holdTable } from "./page-tables.ts";
import { pagein } from "./pagein.ts";
import type { PageFault } from "./pager.ts";
import { takeTicket } from "./pins.ts";

/**
 * Handles the page fault that the MMU has just raised. When it returns, the caller tries the access
 * again, and calls `returnTicket` once it has succeeded. An illegal address kills the process.
 */
export function* pfhandler(kernel: Kernel): Blocking<void> {
  const { ram, machine, pager } = kernel;
  const { cr2: address, faultWasWrite: write, faultWasProtection: wasPresent } = machine.mmu;
  const fault = { pid: getpid(kernel), address, write, wasPresent };
  machine.work(PAGE_FAULT_STEPS);
  // The process cannot go on as it is, so it gives up the CPU even if it has deferred rescheduling.
  const deferred = liftDeferral(kernel);

  if (!pager.isLegal(kernel, fault)) {
    pager.reportIllegal(kernel, fault);
    yield* exit(kernel);
  }

  ram.add(nfaults, 1);
  kernel.on.pageFault?.(address, write);
  takeTicket(kernel, fault.pid);
  yield* pager.resolve(kernel, fault);
  restoreDeferral(kernel, deferred);
}

/** Only an absent page of the process's private heap may be brought in. */
export function isLegal(kernel: Kernel, { pid, address, wasPresent }: PageFault): boolean {
  return !wasPresent && address >= kernel.map.privateHeap && address < heapEndOf(kernel, pid);
}

/** Finds a frame for the page, and fills it from swap or with zeros. */
export function* resolve(kernel: Kernel, { pid, address }: PageFault): Blocking<void> {
  const page = entryBase(address);
  // The page's table is held meanwhile, or evicting its last page to make room would free it.
  holdTable(kernel, directoryOf(kernel, pid), page, +1);
  const frame = yield* getframe(kernel, pid);
  yield* pagein(kernel, pid, page, frame, kernel.pager.slotFor(kernel, pid, page));
  holdTable(kernel, directoryOf(kernel, pid), page, -1);
}

/** How many page faults all processes have had. Illegal addresses do not count. */
export function get_faults(kernel: Kernel): number {
  return kernel.ram.u32(nfaults);
}
