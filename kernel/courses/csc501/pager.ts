import { PAGE_SHIFT } from "../../../machine/ram.ts";
import { print } from "../../console/print.ts";
import type { Kernel } from "../../core/kernel.ts";
import { OK } from "../../include/constants.ts";
import type { Blocking, Status } from "../../include/types.ts";
import { reportUnmapped } from "../../paging/diagnostics.ts";
import { addressOf } from "../../paging/frames.ts";
import { NONE } from "../../paging/layouts.ts";
import type { Pager } from "../../paging/pager.ts";
import { printIllegal, storePager } from "../store-pager.ts";
import type { Stores } from "../stores.ts";
import { STORE_TABLE_BYTES } from "../stores.ts";
import { addToVariable } from "../variables.ts";
import type { Mappings } from "./mappings.ts";

/** Where in the course's state a word says whether the frame of each victim is printed. */
export const PRINTING = STORE_TABLE_BYTES;

/** An address is legal if a store is mapped there, whether by vcreate or by xmmap. */
export function csc501Pager(stores: Stores, mappings: Mappings): Pager {
  const base = storePager(stores);
  return {
    ...base,
    isLegal: (kernel, { pid, address, wasPresent }): boolean =>
      !wasPresent && stores.slotFor(kernel, pid, address) !== NONE,
    reportIllegal(kernel, fault): void {
      printIllegal(kernel, fault);
      reportUnmapped(kernel, fault);
    },
    resolve(kernel, fault): Blocking<void> {
      mappings.recall(kernel, stores.slotFor(kernel, fault.pid, fault.address));
      return base.resolve(kernel, fault);
    },
    evictVictim(kernel, frame): void {
      base.evictVictim(kernel, frame);
      if (kernel.ram.i32(kernel.map.profileState + PRINTING))
        print(kernel, `${addressOf(kernel, frame) >>> PAGE_SHIFT}\n`);
    },
    freeSpace(kernel, pid): void {
      mappings.releaseAll(kernel, pid);
      addToVariable(kernel, "numproc", -1);
      base.freeSpace(kernel, pid);
    },
  };
}

export function setPrinting({ ram, map }: Kernel, printing: boolean): Status {
  ram.setI32(map.profileState + PRINTING, Number(printing));
  return OK;
}
