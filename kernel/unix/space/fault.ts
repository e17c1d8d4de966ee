// A page fault under Unix: the region says whether an access is allowed, and its object has the page.

import { entryBase } from "../../../machine/page-table.ts";
import type { Kernel } from "../../core/kernel.ts";
import { NULL } from "../../include/constants.ts";
import type { Blocking } from "../../include/types.ts";
import { directoryOf, holdTable } from "../../paging/page-tables.ts";
import type { PageFault } from "../../paging/pager.ts";
import { exit } from "../../process/kill.ts";
import { PROT_NONE, PROT_WRITE } from "../constants.ts";
import { RG_GUARD, vmspace } from "../layouts.ts";
import { SIGBUS } from "../posix/abi.ts";
import { setStatus } from "../posix/kintab.ts";
import { giveWay } from "../reclaim/waking.ts";
import { noteFault } from "../sharing/allowance.ts";
import { awaitSwapIn } from "../sharing/swapper.ts";
import { sampleIfDue } from "../sharing/working-set.ts";
import { counters } from "../state.ts";
import { bringIn } from "./bring-in.ts";
import { reportFailure } from "./diagnostics.ts";
import { hasFlag, protectionOf, regionAt } from "./region.ts";
import { spaceOf } from "./space.ts";

export function isLegal(kernel: Kernel, { pid, address, write }: PageFault): boolean {
  const region = regionAt(kernel, pid, address);
  if (region === NULL || hasFlag(kernel, region, RG_GUARD)) return false;
  const protection = protectionOf(kernel, region);
  return write ? (protection & PROT_WRITE) !== 0 : protection !== PROT_NONE;
}

export function* resolve(kernel: Kernel, { pid, address, write }: PageFault): Blocking<void> {
  const page = entryBase(address);
  // The page's table is held meanwhile, or evicting its last page to make room would free it.
  holdTable(kernel, directoryOf(kernel, pid), page, +1);
  yield* awaitSwapIn(kernel, pid);
  sampleIfDue(kernel, pid);
  noteFault(kernel, pid);
  const found = yield* bringIn(kernel, pid, regionAt(kernel, pid, page), page, write);
  if (typeof found === "string") {
    reportFailure(kernel, page, found);
    setStatus(kernel, SIGBUS);
    return yield* exit(kernel);
  }

  const isMajor = found.source === "disk";
  (isMajor ? counters.majorFaults : counters.minorFaults).add(kernel);
  kernel.ram.add(spaceOf(kernel, pid) + (isMajor ? vmspace.spmajor : vmspace.spminor), 1);
  yield* giveWay(kernel);
  holdTable(kernel, directoryOf(kernel, pid), page, -1);
}
