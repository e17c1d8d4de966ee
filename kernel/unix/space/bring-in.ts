// Mapping a page of a region, for a fault or ahead of one.
import { PTE_PRESENT, PTE_WRITE, type VirtualAddress } from "../../../machine/page-table.ts";
import type { Kernel } from "../../core/kernel.ts";
import type { Address, Blocking, Pid } from "../../include/types.ts";
import { NONE } from "../../paging/layouts.ts";
import { returnTicket } from "../../paging/pins.ts";
import { PROT_NONE, PROT_WRITE } from "../constants.ts";
import { objectIn } from "../frame-descriptor.ts";
import { PTE_WIRED, RG_LOCKED, RG_SHARED } from "../layouts.ts";
import { type Failure, type Found, getPage } from "../objects/get-page.ts";
import { entryAt, frameIn, mapPage } from "../rmap/entries.ts";
import { stayWithinLimit } from "../sharing/allowance.ts";
import { copyOnWrite } from "./copy-on-write.ts";
import { hasFlag, objectOf, offsetAt, protectionOf, regionAt } from "./region.ts";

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

/** Gets the page from the region's object, copies it if a write must not reach the original, and maps it. */
export function* bringIn(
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
