// Under --unix a program's blocks may lie among the frames. This says what else lies there.
import type { Kernel } from "../../../kernel/core/kernel.ts";
import type { Address } from "../../../kernel/include/types.ts";
import { frameAt, frameState } from "../../../kernel/paging/frames.ts";
import { FR_FREE } from "../../../kernel/paging/layouts.ts";
import { FR_KERNEL, FR_SLAB, kmemcache, pagedesc, slab } from "../../../kernel/unix/layouts.ts";
import { describePageIn } from "../../state/frames.ts";

/** Whether the buddy allocator manages an address, as every process sees it. */
export function isAmongFrames({ config, map }: Kernel, address: Address): boolean {
  const { base, end } = map.frames.items;
  return config.unix && address >= base && address < Math.min(end, map.privateHeap);
}

export function holdsPage(kernel: Kernel, address: Address): boolean {
  return ![FR_FREE, FR_SLAB, FR_KERNEL].includes(frameState(kernel, frameOf(kernel, address)));
}

/** What is at an address that is in none of the program's live blocks, to follow "this is". */
export function describeUnowned(kernel: Kernel, address: Address): string {
  if (!isAmongFrames(kernel, address)) return "outside the frames";
  const frame = frameOf(kernel, address);
  if (holdsPage(kernel, address))
    return `in frame ${frame}, which now holds ${describePageIn(kernel, frame)}`;
  if (frameState(kernel, frame) !== FR_SLAB)
    return "in a free frame, which the buddy allocator will hand out";
  return isInSlabHeader(kernel, frame, address)
    ? "in the header of a slab, which says which of its objects are free"
    : "in a slab, but in no object that the program holds";
}

function isInSlabHeader({ ram, map }: Kernel, frame: number, address: Address): boolean {
  const home = ram.u32(map.frametab.at(frame) + pagedesc.pgowner);
  if (!ram.contains(home, slab.size)) return false;
  // An earlier stray write may have changed it.
  const cache = ram.u32(home + slab.slcache);
  return (
    address - home < (ram.contains(cache, kmemcache.size) ? ram.u32(cache + kmemcache.kfirst) : slab.size)
  );
}

function frameOf(kernel: Kernel, address: Address): number {
  return Math.floor(frameAt(kernel, address));
}
