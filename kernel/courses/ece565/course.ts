// NC State's ECE 465 and 565: heaps of whole pages, with no size given in advance, and a one-bit clock.
import { PAGE_SHIFT, PAGE_SIZE } from "../../../machine/ram.ts";
import { call } from "../../calls/system-call.ts";
import { print } from "../../console/print.ts";
import type { Kernel } from "../../core/kernel.ts";
import type { Profile } from "../../core/profile.ts";
import { NPROC } from "../../include/constants.ts";
import { WORD } from "../../include/layouts.ts";
import { type Bitmap, takenCount } from "../../paging/bitmap.ts";
import { entryOf, setEntryOf } from "../../paging/frame-entries.ts";
import { slotOf } from "../../paging/frames.ts";
import { NONE, PTE_SAVED_DIRTY } from "../../paging/layouts.ts";
import { mostHeapPages, vcreate } from "../../paging/vcreate.ts";
import { callsWith, STOCK } from "../../stock.ts";
import { getVariable, setVariable } from "../variables.ts";
import {
  allocated_virtual_pages,
  isAllocated,
  roverOf,
  used_ffs_frames,
  used_swap_frames,
  vfree,
  vmalloc,
} from "./vmalloc.ts";

/** With -DECE465, it is the undergraduate section's: next fit, above a larger kernel. */
export function ece565(macros: ReadonlyMap<string, string>): Profile {
  const nextFit = macros.has("ECE465");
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
    stateBytes: NPROC * WORD,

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
    isLegal: isAllocated,
    illegal: (kernel, pid): void => print(kernel, `P${pid}:: SEGMENTATION_FAULT\n`),
    mapped(kernel, frame): void {
      const slot = slotOf(kernel, frame);
      // Here even a page of zeros is copied out the first time that it is evicted.
      if (slot === NONE) setEntryOf(kernel, frame, entryOf(kernel, frame) | PTE_SAVED_DIRTY);
      else debug(kernel, `swapping:: swap frame 0x${slot.toString(16)}, FFS frame 0x${frame.toString(16)}`);
    },
    replaced: (kernel, frame, written): void =>
      debug(
        kernel,
        `eviction:: FFS frame 0x${frame.toString(16)}, swap frame 0x${slotOf(kernel, frame).toString(16)}${written ? " copy" : ""}`,
      ),
  };
}

function freeIn({ ram }: Kernel, bitmap: Bitmap): number {
  return bitmap.length - takenCount(ram, bitmap);
}

function debug(kernel: Kernel, line: string): void {
  const left = getVariable(kernel, "debug_swapping");
  if (left === 0) return;
  setVariable(kernel, "debug_swapping", left - 1);
  print(kernel, `${line}\n`);
}
