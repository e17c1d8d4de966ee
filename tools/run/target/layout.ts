// The layout of our own kernel, worked out from its declarations.

import type { Kernel } from "../../../kernel/core/kernel.ts";
import { KERNEL_VARIABLES, OPTIONAL_VARIABLES, TEXT_START } from "../../../kernel/include/abi.ts";
import { clockhand, currpolicy, nptnodes, ptnodes, ttyreaders } from "../../../kernel/include/globals.ts";
import { WORD } from "../../../kernel/include/layouts.ts";
import type { Table } from "../../../kernel/include/table.ts";
import { type Bitmap, bitmap, bitmapBytes } from "../../../kernel/paging/bitmap.ts";
import { frament, vmemblk, vment } from "../../../kernel/paging/layouts.ts";
import { STOCK } from "../../../kernel/stock.ts";
import { type Extent, type Layout, MARKS, type PagingLayout } from "../../state/layout.ts";
import { STOCK_STRUCTS, structOf } from "../../state/stock-structs.ts";
import type { Code } from "../../state/target.ts";
import { UNIX_STRUCTS, unixLayout } from "./unix-layout.ts";

/** Tools read these, although C cannot name them. */
const HIDDEN_VARIABLES: Readonly<Record<string, Extent>> = {
  ptnodes: { address: ptnodes, size: WORD },
  nptnodes: { address: nptnodes, size: WORD },
  ttyreaders: { address: ttyreaders.base, size: ttyreaders.length },
};

export function ownLayout(kernel: Kernel, code: Code | undefined): Layout & { paging: PagingLayout } {
  const variables = KERNEL_VARIABLES.map(({ name, address, size }) => [name, { address, size }]);
  return {
    variables: {
      ...Object.fromEntries(variables),
      ...OPTIONAL_VARIABLES,
      ...HIDDEN_VARIABLES,
      ...marks(code),
    },
    structs: STOCK_STRUCTS,
    paging: pagingLayout(kernel),
    ...(kernel.config.unix ? { unix: unixLayout(kernel) } : {}),
  };
}

/** A program may have a variable of its own called `end`, so only the linker's weak labels count. */
function marks(code: Code | undefined): Record<string, Extent> {
  const found = MARKS.flatMap((name) => {
    if (!code) return [[name, { address: TEXT_START, size: 0 }]];
    const label = code.elf.symbols.find((symbol) => symbol.name === name && symbol.weak);
    const known: Record<string, number> = { text: code.start, etext: code.end, end: code.image.end };
    const address = known[name] ?? label?.address;
    return address === undefined ? [] : [[name, { address, size: 0 }]];
  });
  return Object.fromEntries(found);
}

function pagingLayout({ map, replacement, profile, config }: Kernel): PagingLayout {
  const table = ({ base, end }: Table): Extent => ({ address: base, size: end - base });
  const bits = ({ base, length }: Bitmap): Extent => ({ address: base, size: bitmapBytes(length) });
  return {
    ...(profile.name === STOCK.name ? {} : { course: profile.name }),
    privateHeap: map.privateHeap,
    swapSlots: map.swapSlots.length,
    policies: Object.fromEntries(replacement.policies.map(({ id, name }) => [id, name])),
    areas: {
      frames: table(map.frames.items),
      pageTables: table(map.pageTables.items),
      frametab: table(map.frametab),
      vmtab: table(map.vmtab),
      ctxtab: table(map.ctxtab),
      vmemblks: table(map.vmemblks.items),
      frameBitmap: bits(map.frames.taken),
      swapBitmap: bits(map.swapSlots),
      clockhand: { address: clockhand, size: WORD },
      currpolicy: { address: currpolicy, size: WORD },
    },
    structs: {
      frament: config.unix ? UNIX_STRUCTS.pagedesc : structOf(frament),
      vment: structOf(vment),
      vmemblk: structOf(vmemblk),
      // `bits` is the first of as many words as the bitmap needs.
      bitmap: structOf({ ...bitmap, size: bitmap.bits + WORD }),
    },
  };
}
