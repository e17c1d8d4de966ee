import { print } from "../../console/print.ts";
import type { Kernel } from "../../core/kernel.ts";
import { reportUnmapped } from "../../paging/diagnostics.ts";
import { slotOf } from "../../paging/frames.ts";
import { NONE, PTE_SAVED_DIRTY } from "../../paging/layouts.ts";
import { entryOf, setEntryOf } from "../../paging/page-tables.ts";
import { mapFrame } from "../../paging/pagein.ts";
import { pageout } from "../../paging/pageout.ts";
import type { Pager } from "../../paging/pager.ts";
import { XINU_PAGER } from "../../paging/xinu-pager.ts";
import { getVariable, setVariable } from "../variables.ts";
import { isAllocated } from "./vmalloc.ts";

/** Only the pages that vmalloc has given are legal, and swapping is traced for the graders. */
export const ECE565_PAGER: Pager = {
  ...XINU_PAGER,
  isLegal: (kernel, { pid, address, wasPresent }): boolean =>
    !wasPresent && isAllocated(kernel, pid, address),
  reportIllegal(kernel, fault): void {
    print(kernel, `P${fault.pid}:: SEGMENTATION_FAULT\n`);
    reportUnmapped(kernel, fault);
  },
  mapFrame(kernel, frame): void {
    mapFrame(kernel, frame);
    const slot = slotOf(kernel, frame);
    // Here even a page of zeros is copied out the first time that it is evicted.
    if (slot === NONE) setEntryOf(kernel, frame, entryOf(kernel, frame) | PTE_SAVED_DIRTY);
    else trace(kernel, `swapping:: swap frame 0x${slot.toString(16)}, FFS frame 0x${frame.toString(16)}`);
  },
  evictVictim(kernel, frame): void {
    const copy = pageout(kernel, frame) ? " copy" : "";
    const slot = slotOf(kernel, frame);
    trace(kernel, `eviction:: FFS frame 0x${frame.toString(16)}, swap frame 0x${slot.toString(16)}${copy}`);
  },
};

/** The program sets `debug_swapping` to the number of lines that it wants. */
function trace(kernel: Kernel, line: string): void {
  const left = getVariable(kernel, "debug_swapping");
  if (left === 0) return;
  setVariable(kernel, "debug_swapping", left - 1);
  print(kernel, `${line}\n`);
}
