import type { Frame, Paging } from "../model.ts";
import type { UnixMemory } from "./model.ts";

/**
 * Xinu's frame table gives a frame to one page of one process. In those terms, each frame that is mapped goes
 * by its first mapping, and a slot belongs to no process.
 */
export function withMappedFrames(paging: Paging, { frames }: UnixMemory): Paging {
  const mapped = frames.flatMap(({ frame, address, mappings, use, modify, savedDirty, block }): Frame[] => {
    if (mappings.length === 0) return [];
    const [{ pid, page }] = mappings;
    const slot = block !== null && block < paging.swapSlots ? block : null;
    return [{ frame, address, state: "mapped", pid, page, use, modify, savedDirty, slot }];
  });
  return { ...paging, frames: mapped };
}
