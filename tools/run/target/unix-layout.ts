// The layout of Unix's virtual memory, worked out from its declarations.

import type { Kernel } from "../../../kernel/core/kernel.ts";
import { bitmapBytes } from "../../../kernel/paging/bitmap.ts";
import { frament } from "../../../kernel/paging/layouts.ts";
import * as layouts from "../../../kernel/unix/layouts.ts";
import * as state from "../../../kernel/unix/state.ts";
import { mapValues } from "../../base/collections.ts";
import type { Extent } from "../../state/layout.ts";
import { structOf } from "../../state/stock-structs.ts";
import type { UnixLayout } from "../../state/unix-layout.ts";
import { UNIX_FIELDS } from "../../state/unix-layout.ts";

const DECLARED = { ...layouts, pagedesc: { ...frament, ...layouts.pagedesc } };
/** The fields that stop short of their struct's end. `slnext` is the first of as many as the slab has objects. */
const SIZES: Record<string, Record<string, number>> = { pagedesc: { pgorder: 1 }, slab: { slnext: 2 } };

export const UNIX_STRUCTS = mapValues(UNIX_FIELDS, (_, name) => structOf(DECLARED[name], SIZES[name]));

export function unixLayout(kernel: Kernel): UnixLayout {
  const { pageTables, ptcounts, swapSlots } = kernel.map;
  const extent = (area: state.Area, length = area.length): Extent => ({
    address: area.at(kernel, 0),
    size: length * area.stride,
  });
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
    counters: mapValues(state.counters, (word) => word.at(kernel, 0)),
    variables: mapValues(state.variables, (word) => word.at(kernel, 0)),
    structs: UNIX_STRUCTS,
  };
}
