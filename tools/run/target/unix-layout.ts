// The layout of Unix's virtual memory, worked out from its declarations.

import type { Kernel } from "../../../kernel/core/kernel.ts";
import { bitmapBytes } from "../../../kernel/paging/bitmap.ts";
import { frament } from "../../../kernel/paging/layouts.ts";
import * as layouts from "../../../kernel/unix/layouts.ts";
import * as state from "../../../kernel/unix/state.ts";
import type { Extent } from "../../state/layout.ts";
import { structOf } from "../../state/stock-structs.ts";
import type { UnixLayout } from "../../state/unix-layout.ts";

export const UNIX_STRUCTS: UnixLayout["structs"] = {
  link: structOf(layouts.link),
  listhead: structOf(layouts.listhead),
  cached: structOf(layouts.cached),
  pagedesc: structOf({ ...frament, ...layouts.pagedesc }, { pgorder: 1 }),
  vmregion: structOf(layouts.vmregion),
  vmobject: structOf(layouts.vmobject),
  anonvma: structOf(layouts.anonvma),
  vmspace: structOf(layouts.vmspace),
  inode: structOf(layouts.inode),
  fileopen: structOf(layouts.fileopen),
  zone: structOf(layouts.zone),
  kmemcache: structOf(layouts.kmemcache),
  // `slnext` is the first of as many as the slab has objects.
  slab: structOf(layouts.slab, { slnext: 2 }),
};

export function unixLayout(kernel: Kernel): UnixLayout {
  const { pageTables, ptcounts, swapSlots } = kernel.map;
  const extent = (area: state.Area, length = area.length): Extent => ({
    address: area.at(kernel, 0),
    size: length * area.stride,
  });
  const addresses = (words: Readonly<Record<string, state.Variable>>): Record<string, number> =>
    Object.fromEntries(Object.entries(words).map(([name, word]) => [name, word.at(kernel, 0)]));
  return {
    filePages: layouts.FILE_PAGES,
    queues: Object.keys(layouts.Queue),
    areas: {
      zonetab: extent(state.zonetab),
      cachetab: extent(state.cachetab),
      pagequeues: extent(state.pagequeues),
      spacetab: extent(state.spacetab),
      inodetab: extent(state.inodetab),
      opentab: extent(state.opentab),
      framehash: extent(state.framehash),
      slothash: extent(state.slothash),
      swapmap: extent(state.swapmap, swapSlots.length),
      tableBitmap: { address: pageTables.taken.base, size: bitmapBytes(pageTables.taken.length) },
      ptcounts: { address: ptcounts.base, size: ptcounts.end - ptcounts.base },
    },
    counters: addresses(state.counters),
    variables: addresses(state.variables),
    structs: UNIX_STRUCTS,
  };
}
