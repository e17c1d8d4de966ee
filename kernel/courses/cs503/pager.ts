import type { PhysicalAddress } from "../../../machine/ram.ts";
import { PAGE_SHIFT } from "../../../machine/ram.ts";
import type { Blocking } from "../../include/types.ts";
import { ownerOf, pageOf } from "../../paging/frames.ts";
import type { Pager } from "../../paging/pager.ts";
import { printIllegal, storePager } from "../store-pager.ts";
import { faultAddress, queueHook } from "./hooks.ts";
import { stores } from "./store-calls.ts";

const base = storePager(stores);

/** It pages as the pager of backing stores does, and queues a call of the graders' hook for each step. */
export const CS503_PAGER: Pager = {
  ...base,
  reportIllegal(kernel, fault): void {
    printIllegal(kernel, fault);
    base.reportIllegal(kernel, fault);
  },
  resolve(kernel, fault): Blocking<void> {
    kernel.ram.setU32(faultAddress(kernel, fault.pid), fault.address);
    return base.resolve(kernel, fault);
  },
  mapFrame(kernel, frame): void {
    base.mapFrame(kernel, frame);
    const pid = ownerOf(kernel, frame);
    const address = kernel.ram.u32(faultAddress(kernel, pid));
    queueHook(kernel, "hook_pfault", pid, address, pageOf(kernel, frame) >>> PAGE_SHIFT, frame);
  },
  evictVictim(kernel, frame): void {
    base.evictVictim(kernel, frame);
    queueHook(kernel, "hook_pswap_out", ownerOf(kernel, frame), pageOf(kernel, frame) >>> PAGE_SHIFT, frame);
  },
  newTable(kernel, kind): PhysicalAddress {
    const table = base.newTable(kernel, kind);
    if (kind === "private") queueHook(kernel, "hook_ptable_create", table >>> PAGE_SHIFT);
    return table;
  },
  freeTable(kernel, table, kind): void {
    base.freeTable(kernel, table, kind);
    if (kind === "private") queueHook(kernel, "hook_ptable_delete", table >>> PAGE_SHIFT);
  },
  freeSpace(kernel, pid): void {
    for (const row of stores.mappingsOf(kernel, pid)) stores.release(kernel, row);
    base.freeSpace(kernel, pid);
  },
};
