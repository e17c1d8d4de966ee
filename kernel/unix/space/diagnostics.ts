// What the user is told when a fault kills a process.
import type { VirtualAddress } from "../../../machine/page-table.ts";
import { PAGE_SIZE } from "../../../machine/ram.ts";
import type { Kernel } from "../../core/kernel.ts";
import { NULL } from "../../include/constants.ts";
import { hex } from "../../include/hex.ts";
import type { Pid } from "../../include/types.ts";
import { KILLED, reportAccess } from "../../paging/diagnostics.ts";
import type { PageFault } from "../../paging/pager.ts";
import { PROT_NONE } from "../constants.ts";
import { RG_GUARD, RG_STACK } from "../layouts.ts";
import type { Failure } from "../objects/get-page.ts";
import { hasFlag, protectionOf, regionAt } from "./region.ts";
import { allSpaces, hasSpace, spaceEnd } from "./space.ts";

export function reportIllegal(kernel: Kernel, fault: PageFault): void {
  reportAccess(kernel, fault, whyIllegal(kernel, fault));
}

function whyIllegal(kernel: Kernel, { pid, address }: PageFault): string {
  const region = regionAt(kernel, pid, address);
  if (region === NULL) return whyUnmapped(kernel, pid, address);
  if (hasFlag(kernel, region, RG_GUARD)) return "which is in the guard page: the stack has overflowed";
  if (protectionOf(kernel, region) === PROT_NONE) return "which is in a region whose protection is PROT_NONE";
  return "which is in a region without PROT_WRITE";
}

/** The access was legal, but its page could not be had. */
export function reportFailure(kernel: Kernel, page: VirtualAddress, failure: Failure): void {
  const fault =
    failure === "unreadable"
      ? { kind: "disk-error", message: `the disk failed to read the page at ${hex(page)}` }
      : {
          kind: "invalid-address",
          message: `the page at ${hex(page)} is mapped, but lies beyond the end of its file`,
        };
  kernel.on.fault?.({ ...fault, address: page, notes: [KILLED] }, false);
}

function whyUnmapped(kernel: Kernel, pid: Pid, address: VirtualAddress): string {
  const stackOwner = allSpaces(kernel).find((other) => {
    const region = regionAt(kernel, other, address);
    return region !== NULL && hasFlag(kernel, region, RG_STACK);
  });
  if (stackOwner !== undefined)
    return `which is not mapped here: is it a pointer into the private stack of pid ${stackOwner}?`;
  if (!hasSpace(kernel, pid) || address < spaceEnd(kernel, pid))
    return "which is in none of the process's regions";
  const pages = (spaceEnd(kernel, pid) - kernel.map.privateHeap) / PAGE_SIZE;
  return `which is beyond the ${pages} pages of the address space (--address-limit)`;
}
