import type { VirtualAddress } from "../../machine/page-table.ts";
import { lookup, UNMAPPED } from "../../machine/page-table.ts";
import { unlessDamaged } from "../core/halt.ts";
import type { Kernel } from "../core/kernel.ts";
import type { Pid } from "../include/types.ts";
import { freeSpace } from "./address-space.ts";
import { reportOutsideHeap } from "./diagnostics.ts";
import { frameAt, freeFrame, slotOf } from "./frames.ts";
import { NONE } from "./layouts.ts";
import { directoryOf, entryOf, formatOf, setEntryOf } from "./page-tables.ts";
import { finishTransfer, mapFrame } from "./pagein.ts";
import { cleanPage, pageout } from "./pageout.ts";
import type { PagePlace, Pager } from "./pager.ts";
import { isLegal, resolve } from "./pfhandler.ts";
import { absentEntry, freeSlot, slotFor } from "./swap.ts";
import { freeTable, newTable } from "./table-reserve.ts";

/** A frame holds one page of one private heap, and a page gets a swap slot when it is first written out. */
export const XINU_PAGER: Pager = {
  isLegal,
  reportIllegal: reportOutsideHeap,
  resolve,

  slotFor,
  finishTransfer,
  mapFrame,

  entryOf,
  setEntryOf,
  cleanPage,
  evictVictim: pageout,
  absentEntry,
  freeFrame,

  newTable,
  freeTable,
  freeSlot,
  freeSpace,

  whereIs,
};

function whereIs(kernel: Kernel, pid: Pid, page: VirtualAddress): PagePlace | undefined {
  const { ram, config, pager } = kernel;
  return unlessDamaged(() => {
    if (!pager.isLegal(kernel, { pid, address: page, write: false, wasPresent: false })) return undefined;
    const physical = lookup(ram, formatOf(config), directoryOf(kernel, pid), page);
    if (physical === UNMAPPED) return { frame: NONE, block: pager.slotFor(kernel, pid, page) };
    const frame = frameAt(kernel, physical);
    return kernel.map.frametab.has(frame) ? { frame, block: slotOf(kernel, frame) } : undefined;
  });
}
