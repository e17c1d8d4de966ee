// NC State's ECE 465 and 565: heaps of whole pages, with no size given in advance, and a one-bit clock.
import { PAGE_SHIFT, PAGE_SIZE } from "../../../machine/ram.ts";
import { call } from "../../calls/system-call.ts";
import type { Kernel } from "../../core/kernel.ts";
import type { Profile } from "../../core/profile.ts";
import { NPROC } from "../../include/constants.ts";
import { WORD } from "../../include/layouts.ts";
import { type Bitmap, takenCount } from "../../paging/bitmap.ts";
import { mostHeapPages, vcreate } from "../../paging/vcreate.ts";
import { callsWith, STOCK } from "../../stock.ts";
import { ECE565_PAGER } from "./pager.ts";
import {
  allocated_virtual_pages,
  roverOf,
  used_ffs_frames,
  used_swap_frames,
  vfree,
  vmalloc,
} from "./vmalloc.ts";

/** With -DECE465, it is the undergraduate section's: next fit, above a larger kernel. In 2020 that was -DECE492. */
export function ece565(macros: ReadonlyMap<string, string>): Profile {
  const nextFit = macros.has("ECE465") || macros.has("ECE492");
  return {
    ...STOCK,
    name: "ece565",
    config: {
      memory: (nextFit ? 25600 : 8192) * PAGE_SIZE,
      frames: 16384,
      tablePages: 1024,
      swapPages: 32768,
      // Its swap space is in RAM, so no fault ever waits.
      diskLatency: 0,
      policy: "second-chance",
    },
    macros: ({ memory, frames, tablePages, swapPages }): Record<string, number> => ({
      // ECE 465 maps the frames and the tables too, and its tests add them to this to get all that is mapped.
      XINU_PAGES: (memory >>> PAGE_SHIFT) - (nextFit ? frames + tablePages : 0),
      MAX_FFS_SIZE: frames,
      MAX_PT_SIZE: tablePages,
      MAX_SWAP_SIZE: swapPages,
    }),
    // The autumn 2020 kernel had one more system process.
    mainPid: macros.get("MAIN_PID") === "5" ? 5 : 4,
    quantum: 10,
    // Its system processes never end, so it never gets to say that all have.
    farewell: "",
    hasVgetmem: false,
    stateBytes: (): number => NPROC * WORD,
    pager: ECE565_PAGER,

    calls: callsWith({
      vcreate: call(
        (kernel, entry, ssize, priority, name, args) =>
          vcreate(kernel, entry, ssize, mostHeapPages(kernel), priority, name, args),
        ["entry", "unsigned", "short", "name", "words"],
      ),
      vmalloc: call((kernel, nbytes) => vmalloc(kernel, nbytes, nextFit), ["unsigned"], "address"),
      vfree: call(vfree, ["address", "unsigned"]),
      free_ffs_pages: call((kernel) => freeIn(kernel, kernel.map.frames.taken), []),
      free_swap_pages: call((kernel) => freeIn(kernel, kernel.map.swapSlots), []),
      allocated_virtual_pages: call(allocated_virtual_pages, ["int"]),
      used_ffs_frames: call(used_ffs_frames, ["int"]),
      used_swap_frames: call(used_swap_frames, ["int"]),
    }),

    created: (kernel, pid): void => kernel.ram.setU32(roverOf(kernel, pid), 0),
  };
}

function freeIn({ ram }: Kernel, bitmap: Bitmap): number {
  return bitmap.length - takenCount(ram, bitmap);
}
