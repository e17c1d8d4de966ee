import { entryBase, type VirtualAddress } from "../../machine/page-table.ts";
import type { Fault } from "../core/events.ts";
import type { Kernel } from "../core/kernel.ts";
import { PAGE_FAULT_STEPS } from "../include/costs.ts";
import { nfaults } from "../include/globals.ts";
import { hex } from "../include/hex.ts";
import type { Blocking, Pid } from "../include/types.ts";
import { exit } from "../process/kill.ts";
import { getpid } from "../process/proctab.ts";
import { liftDeferral, restoreDeferral } from "../process/resched.ts";
import { heapEndOf } from "./address-space.ts";
import { getframe } from "./getframe.ts";
import { directoryOf, getEntry, holdTable } from "./page-tables.ts";
import { pagein } from "./pagein.ts";
import { takeTicket } from "./pins.ts";
import { slotIn } from "./swap.ts";

/** From here up, an address looks like SYSERR, which is -1, or a small step back from it or from NULL. */
export const NEAR_SYSERR = 2 ** 32 - 0x10000;
export const WILD_JUMP = "a function pointer is wrong, or a return address on the stack has been overwritten";
export const KILLED = "the process is killed; the others go on";

/**
 * Handles the page fault that the MMU has just raised. When it returns, the caller tries the access
 * again, and calls `returnTicket` once it has succeeded. An illegal address kills the process.
 */
export function* pfhandler(kernel: Kernel): Blocking<void> {
  const { ram, machine, profile } = kernel;
  const { cr2: address, faultWasWrite: write } = machine.mmu;
  const pid = getpid(kernel);
  machine.work(PAGE_FAULT_STEPS);
  // The process cannot go on as it is, so it gives up the CPU even if it has deferred rescheduling.
  const deferred = liftDeferral(kernel);

  const objection = (profile.extension?.whyIllegal ?? whyIllegal)(kernel, pid, address, write);
  if (objection) {
    profile.illegal?.(kernel, pid, address);
    kernel.on.fault?.(illegalAccess(kernel, objection), false);
    yield* exit(kernel);
  }

  ram.add(nfaults, 1);
  kernel.on.pageFault?.(address, write);
  takeTicket(kernel, pid);
  profile.faulted?.(kernel, pid, address);
  // The page's table is held meanwhile, or evicting its last page to make room would free it.
  holdTable(kernel, directoryOf(kernel, pid), address, +1);
  yield* (profile.extension?.resolve ?? resolve)(kernel, pid, entryBase(address), write);
  holdTable(kernel, directoryOf(kernel, pid), address, -1);
  restoreDeferral(kernel, deferred);
}

function* resolve(kernel: Kernel, pid: Pid, page: VirtualAddress): Blocking<void> {
  const frame = yield* getframe(kernel, pid);
  const slot =
    kernel.profile.fixedSlot?.(kernel, pid, page) ?? slotIn(getEntry(kernel, directoryOf(kernel, pid), page));
  yield* pagein(kernel, pid, page, frame, slot);
}

/** How many page faults all processes have had. Illegal addresses do not count. */
export function get_faults(kernel: Kernel): number {
  return kernel.ram.u32(nfaults);
}

/** Returns nothing for an address that may be paged in. */
function whyIllegal(kernel: Kernel, pid: Pid, address: VirtualAddress): string | undefined {
  const { isLegal } = kernel.profile;
  const start = kernel.map.privateHeap;
  const end = heapEndOf(kernel, pid);
  if (kernel.machine.mmu.faultWasProtection) return "which is in a read-only page";
  if (isLegal ? isLegal(kernel, pid, address) : address >= start && address < end) return undefined;
  if (address < start || isLegal) return "which is not mapped";
  if (end === start) return "which is not mapped: this process has no private heap";
  return `which is not mapped: the private heap ends at ${hex(end)}`;
}

function illegalAccess({ machine }: Kernel, objection: string): Fault {
  const { cr2: address, faultWasWrite } = machine.mmu;
  const fault = { kind: "invalid-address", address };
  if (!faultWasWrite && address === machine.cpu.eip)
    return { ...fault, message: `jump to ${hex(address)}, which is not mapped`, notes: [WILD_JUMP, KILLED] };
  const access = `${faultWasWrite ? "write to" : "read of"} ${hex(address)}`;
  return { ...fault, message: `${access}, ${nearSyserr(address) ?? objection}`, notes: [KILLED] };
}

function nearSyserr(address: VirtualAddress): string | undefined {
  if (address === 2 ** 32 - 1) return "which is SYSERR used as a pointer";
  return address >= NEAR_SYSERR ? "which is just before a NULL or SYSERR pointer" : undefined;
}
