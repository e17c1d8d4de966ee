// The pager that cs503 and csc501 both start from. It differs from Xinu's in where pages and tables are kept.
import type { PhysicalAddress } from "../../machine/ram.ts";
import { print } from "../console/print.ts";
import type { Kernel } from "../core/kernel.ts";
import { hex } from "../include/hex.ts";
import { take } from "../paging/bitmap.ts";
import { outOfTables } from "../paging/diagnostics.ts";
import { frameAt, freeFrame, isInTransit } from "../paging/frames.ts";
import { wantsVictim } from "../paging/getframe.ts";
import { FR_TABLE, frament, NONE } from "../paging/layouts.ts";
import type { PageFault, Pager } from "../paging/pager.ts";
import { emptyTable } from "../paging/table-reserve.ts";
import { XINU_PAGER } from "../paging/xinu-pager.ts";
import type { Stores } from "./stores.ts";

/** A profile with this pager must have `tablesInFrames`. */
export function storePager(stores: Stores): Pager {
  return {
    ...XINU_PAGER,
    // Each page has its fixed place in a backing store, so no slot is handed out, remembered or given back.
    slotFor: (kernel, pid, page): number => stores.slotFor(kernel, pid, page),
    absentEntry: (): number => 0,
    freeSlot: (): void => {},

    newTable: tableInFrame,
    freeTable: (kernel, table): void => freeFrame(kernel, frameAt(kernel, table)),
  };
}

export function printIllegal(kernel: Kernel, { pid, address }: PageFault): void {
  print(kernel, `Illegal address ${hex(address)}: process ${pid} is killed\n`);
}

/** A table is needed at once, and where no one can block. So if its frame is in transit, the disk is polled. */
function tableInFrame(kernel: Kernel): PhysicalAddress {
  const { ram, map, pager, replacement } = kernel;
  for (let freed = 0; wantsVictim(kernel, freed); freed++) pager.evictVictim(kernel, replacement.victim());
  const frame = take(ram, map.frames.taken);
  if (frame === NONE) outOfTables(kernel, "--frames");
  ram.setU8(map.frametab.at(frame) + frament.frstate, FR_TABLE);
  if (isInTransit(kernel, frame)) kernel.machine.awaitDisk();
  return emptyTable(kernel, frame);
}
