import type { Kernel } from "../../core/kernel.ts";
import type { Blocking } from "../../include/types.ts";
import { ZONE_NORMAL } from "../constants.ts";
import { makeRoom } from "../reclaim/make-room.ts";
import { freeFrames } from "./buddy.ts";
import type { StructName } from "./caches.ts";
import { cacheFor, STRUCT_NAMES } from "./caches.ts";
import { slabsNeeded } from "./slab.ts";

export type StructCounts = Partial<Record<StructName, number>>;

/**
 * Waits until there is memory for so many of each struct, or returns false. A call does this first. It can then
 * use `newStruct` without blocking or failing, so that no other process sees its work half done.
 */
export function reserve(kernel: Kernel, counts: StructCounts): Blocking<boolean> {
  const needed = (): number =>
    STRUCT_NAMES.reduce(
      (sum, name) => sum + slabsNeeded(kernel, cacheFor(kernel, name), counts[name] ?? 0),
      0,
    );
  return makeRoom(kernel, ZONE_NORMAL, () => freeFrames(kernel, ZONE_NORMAL) >= needed());
}

export const NO_MEMORY = "there is no memory left for the kernel's records";
