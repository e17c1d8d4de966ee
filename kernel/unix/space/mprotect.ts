import { PTE_PRESENT, PTE_WRITE, type VirtualAddress } from "../../../machine/page-table.ts";
import { PAGE_SIZE } from "../../../machine/ram.ts";
import type { Kernel } from "../../core/kernel.ts";
import { OK, SYSERR } from "../../include/constants.ts";
import type { Blocking, Status } from "../../include/types.ts";
import { roundUp } from "../../memory/memory-map.ts";
import { getpid } from "../../process/proctab.ts";
import { PROT_WRITE } from "../constants.ts";
import { RG_NEVER_WRITE, vmregion } from "../layouts.ts";
import { clearBits, pagesOf } from "../rmap/entries.ts";
import { accessBits } from "./bring-in.ts";
import { badMappedRange, badProtection } from "./ranges.ts";
import { hasFlag, regionsIn } from "./region.ts";
import { isolate } from "./region-map.ts";

/** Rights are taken from the entries at once. They are given only by a fault, which knows whether to copy first. */
export function* mprotect(
  kernel: Kernel,
  start: VirtualAddress,
  length: number,
  protection: number,
): Blocking<Status> {
  const pid = getpid(kernel);
  const problem = badMappedRange(kernel, start, length) ?? badProtection(protection);
  if (problem) return kernel.refuse(problem);
  const end = start + roundUp(length, PAGE_SIZE);
  const neverWrite = regionsIn(kernel, pid, start, end).some((region) =>
    hasFlag(kernel, region, RG_NEVER_WRITE),
  );
  if (neverWrite && protection & PROT_WRITE) return kernel.refuse("the file was not opened for writing");
  const regions = yield* isolate(kernel, start, end);
  if (regions === SYSERR) return SYSERR;

  for (const region of regions) kernel.ram.setU32(region + vmregion.rgprot, protection);
  for (const page of pagesOf(kernel, pid, start, end))
    clearBits(kernel, pid, page, (PTE_PRESENT | PTE_WRITE) & ~accessBits(protection));
  return OK;
}
