// Under --unix a program's blocks may lie among the frames. This says what else lies there.
import type { Address } from "../../../kernel/include/types.ts";
import { FR_FREE } from "../../../kernel/paging/layouts.ts";
import { FR_KERNEL, FR_SLAB, kmemcache, slab } from "../../../kernel/unix/layouts.ts";
import type { Ram } from "../../../machine/ram.ts";
import type { FrameTable } from "../../state/frames.ts";
import type { Target } from "../../state/target.ts";

export function holdsPage(frames: FrameTable, address: Address): boolean {
  return ![FR_FREE, FR_SLAB, FR_KERNEL].includes(frames.stateOf(frames.frameAt(address)));
}

/** What is at an address that is in none of the program's live blocks, to follow "this is". */
export function describeUnowned({ ram }: Target, frames: FrameTable, address: Address): string {
  const frame = frames.frameAt(address);
  if (holdsPage(frames, address)) return `in frame ${frame}, which now holds ${frames.describePageIn(frame)}`;
  if (frames.stateOf(frame) !== FR_SLAB) return "in a free frame, which the buddy allocator will hand out";
  return isInSlabHeader(ram, frames.row(frame).unsigned("pgowner"), address)
    ? "in the header of a slab, which says which of its objects are free"
    : "in a slab, but in no object that the program holds";
}

function isInSlabHeader(ram: Ram, home: Address, address: Address): boolean {
  if (!ram.contains(home, slab.size)) return false;
  // An earlier stray write may have changed it.
  const cache = ram.u32(home + slab.slcache);
  return (
    address - home < (ram.contains(cache, kmemcache.size) ? ram.u32(cache + kmemcache.kfirst) : slab.size)
  );
}
