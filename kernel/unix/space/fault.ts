// What Unix adds to Xinu's pfhandler: the region says whether an access is allowed, and its object has the page.
import { PTE_PRESENT, PTE_WRITE, type VirtualAddress } from "../../../machine/page-table.ts";
import { PAGE_SIZE } from "../../../machine/ram.ts";
import type { Kernel } from "../../core/kernel.ts";
import { NULL } from "../../include/constants.ts";
import { hex } from "../../include/hex.ts";
import type { Address, Blocking, Pid } from "../../include/types.ts";
import { NONE } from "../../paging/layouts.ts";
import { KILLED } from "../../paging/pfhandler.ts";
import { returnTicket } from "../../paging/pins.ts";
import { exit } from "../../process/kill.ts";
import { PROT_NONE, PROT_WRITE } from "../constants.ts";
import { objectIn } from "../frame-descriptor.ts";
import { PTE_WIRED, RG_GUARD, RG_LOCKED, RG_SHARED, RG_STACK, vmspace } from "../layouts.ts";
import { type Failure, type Found, getPage } from "../objects/get-page.ts";
import { giveWay } from "../reclaim/waking.ts";
import { entryAt, frameIn, mapPage } from "../rmap/entries.ts";
import { noteFault, stayWithinLimit } from "../sharing/allowance.ts";
import { awaitSwapIn } from "../sharing/swapper.ts";
import { sampleIfDue } from "../sharing/working-set.ts";
import { counters } from "../state.ts";
import { copyOnWrite } from "./copy-on-write.ts";
import { hasFlag, objectOf, offsetAt, protectionOf, regionAt } from "./region.ts";
import { allSpaces, hasSpace, spaceEnd, spaceOf } from "./space.ts";

export function whyIllegal(
  kernel: Kernel,
  pid: Pid,
  address: VirtualAddress,
  write: boolean,
): string | undefined {
  const region = regionAt(kernel, pid, address);
  if (region === NULL) return whyUnmapped(kernel, pid, address);
  if (hasFlag(kernel, region, RG_GUARD)) return "which is in the guard page: the stack has overflowed";
  if (protectionOf(kernel, region) === PROT_NONE) return "which is in a region whose protection is PROT_NONE";
  if (write && !(protectionOf(kernel, region) & PROT_WRITE)) return "which is in a region without PROT_WRITE";
  return undefined;
}

export function* resolve(kernel: Kernel, pid: Pid, page: VirtualAddress, write: boolean): Blocking<void> {
  yield* awaitSwapIn(kernel, pid);
  sampleIfDue(kernel, pid);
  noteFault(kernel, pid);
  const found = yield* bringIn(kernel, pid, regionAt(kernel, pid, page), page, write);
  if (typeof found === "string") return yield* die(kernel, page, found);

  const isMajor = found.source === "disk";
  (isMajor ? counters.majorFaults : counters.minorFaults).add(kernel);
  kernel.ram.add(spaceOf(kernel, pid) + (isMajor ? vmspace.spmajor : vmspace.spminor), 1);
  yield* giveWay(kernel);
}

/** Maps a page before any instruction asks for it. Returns whether it could. */
export function* populate(kernel: Kernel, pid: Pid, page: VirtualAddress, write: boolean): Blocking<boolean> {
  const found = yield* bringIn(kernel, pid, regionAt(kernel, pid, page), page, write);
  returnTicket(kernel, pid);
  return typeof found !== "string";
}

/** The entry's bits for a region's protection. The MMU cannot tell a fetch from a read, nor forbid reads alone. */
export function accessBits(protection: number): number {
  if (protection === PROT_NONE) return 0;
  return protection & PROT_WRITE ? PTE_PRESENT | PTE_WRITE : PTE_PRESENT;
}

function* bringIn(
  kernel: Kernel,
  pid: Pid,
  region: Address,
  page: VirtualAddress,
  write: boolean,
): Blocking<Found | Failure> {
  const [top, offset] = [objectOf(kernel, region), offsetAt(kernel, region, page)];
  // A private region may write only to pages of its own object. Those further down are others' too.
  const mayWrite = (frame: number): boolean =>
    hasFlag(kernel, region, RG_SHARED) || objectIn(kernel, frame) === top;
  if (frameIn(kernel, entryAt(kernel, pid, page)) === NONE) stayWithinLimit(kernel, pid, 1);

  for (;;) {
    const found = yield* getPage(kernel, top, offset, page);
    if (typeof found === "string") return found;
    const mustCopy = write && !mayWrite(found.frame);
    const frame = mustCopy ? yield* copyOnWrite(kernel, top, offset, page, found.frame) : found.frame;
    if (frame === NONE) continue;

    const access = accessBits(protectionOf(kernel, region)) & (mayWrite(frame) ? ~0 : ~PTE_WRITE);
    mapPage(kernel, pid, page, frame, access | (hasFlag(kernel, region, RG_LOCKED) ? PTE_WIRED : 0));
    if (found.source === "cache" && !mustCopy) kernel.on.found?.(frame, pid, page);
    return found;
  }
}

function* die(kernel: Kernel, page: VirtualAddress, failure: Failure): Blocking<never> {
  const fault =
    failure === "unreadable"
      ? { kind: "disk-error", message: `the disk failed to read the page at ${hex(page)}` }
      : {
          kind: "invalid-address",
          message: `the page at ${hex(page)} is mapped, but lies beyond the end of its file`,
        };
  kernel.on.fault?.({ ...fault, address: page, notes: [KILLED] }, false);
  return yield* exit(kernel);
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
