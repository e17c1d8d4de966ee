// Purdue's CS 503: heaps on backing stores, tables that share the frames, and hooks for the graders.
import { TABLE_SPAN } from "../../../machine/page-table.ts";
import { PAGE_SHIFT } from "../../../machine/ram.ts";
import { call } from "../../calls/system-call.ts";
import type { Kernel } from "../../core/kernel.ts";
import type { Profile } from "../../core/profile.ts";
import { OK } from "../../include/constants.ts";
import type { Status } from "../../include/types.ts";
import { mapShared } from "../../paging/paginginit.ts";
import { srpolicy } from "../../paging/srpolicy.ts";
import { callsWith, STOCK } from "../../stock.ts";
import { addToVariable, setVariable } from "../variables.ts";
import { callHooks, HOOK_STATE_END } from "./hooks.ts";
import { CS503_PAGER } from "./pager.ts";
import { allocate_bs, close_bs, deallocate_bs, open_bs, read_bs, stores, write_bs } from "./store-calls.ts";

const DEVICE_PAGES = 0x90000000;

export function cs503(): Profile {
  return {
    ...STOCK,
    name: "cs503",
    config: { frames: 3072, policy: "fifo", swapPages: stores.count * stores.pagesEach },
    macros: ({ frames, memory }): Record<string, number> => ({
      NFRAMES: frames,
      FRAME0: memory >>> PAGE_SHIFT,
    }),
    // Its network processes never end, so it never gets to say that all have.
    farewell: "",
    tablesInFrames: true,
    diskAddress: 0x01000000,
    stateBytes: (): number => HOOK_STATE_END,
    pager: CS503_PAGER,

    calls: callsWith({
      vcreate: call(
        (kernel, ...args) => stores.vcreate(kernel, stores.count, ...args),
        ["entry", "unsigned", "int", "short", "name", "words"],
      ),
      srpolicy: call(setPolicy, ["int"]),
      allocate_bs: call(allocate_bs, ["int"]),
      deallocate_bs: call(deallocate_bs, ["int"]),
      open_bs: call(open_bs, ["int"]),
      close_bs: call(close_bs, ["int"]),
      read_bs: call(read_bs, ["address", "int", "int"]),
      write_bs: call(write_bs, ["address", "int", "int"]),
    }),

    start(kernel): void {
      mapDevices(kernel);
      setVariable(kernel, "currpolicy", kernel.replacement.policy.id);
    },
    elapsed: (kernel, milliseconds): void => addToVariable(kernel, "myglobalclock", milliseconds),
    returning: callHooks,
  };
}

function setPolicy(kernel: Kernel, id: number): Status {
  const status = srpolicy(kernel, id);
  if (status === OK) setVariable(kernel, "currpolicy", id);
  return status;
}

/** The board has devices there. We have none, so every one of those pages is the unused page 0. */
function mapDevices(kernel: Kernel): void {
  mapShared(kernel, DEVICE_PAGES, DEVICE_PAGES + TABLE_SPAN, () => 0);
}
