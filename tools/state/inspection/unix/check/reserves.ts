// What the bitmaps say has been handed out, against what is in use: swap slots, and pages for tables.

import { hex } from "../../../../../kernel/include/hex.ts";
import { PAGE_SIZE } from "../../../../../machine/ram.ts";
import { compareMembers } from "../../../../base/collections.ts";
import type { Extent } from "../../../layout.ts";
import type { Pages } from "../pages.ts";
import type { Tables } from "../read/tables.ts";
import type { UnixReader } from "../reader.ts";

export function checkReserves(reader: UnixReader, { memory }: Pages, tables: Tables): void {
  const { ram, layout, paging } = reader;
  const indexOf = (table: number): number => (table - paging.areas.pageTables.address) / PAGE_SIZE;
  const slots = memory.swap.map(({ slot }) => slot);
  checkBitmap(reader, paging.areas.swapBitmap, "swap slot", slots);
  checkBitmap(reader, layout.areas.tableBitmap, "table page", [...tables.pages].map(indexOf));
  for (const [table, uses] of tables.uses) {
    const count = layout.areas.ptcounts.address + 4 * indexOf(table);
    const kept = ram.i32(count);
    // A fault that is being served holds its page's table, which is one use more.
    if (kept !== uses + 1)
      reader.checkCount("page-table", count, `the use count of the table at ${hex(table)}`, kept, uses);
  }
}

function checkBitmap(reader: UnixReader, bitmap: Extent, noun: string, inUse: readonly number[]): void {
  const header = reader.base.row(reader.paging.structs.bitmap, bitmap.address);
  const bits = header.addressOf("bits");
  const taken: number[] = [];
  for (let at = bits; at < bitmap.address + bitmap.size; at++) {
    const byte = reader.ram.u8(at);
    for (let bit = 0; byte >> bit !== 0; bit++) if (byte & (1 << bit)) taken.push(8 * (at - bits) + bit);
  }
  compareMembers(taken, inUse, (index, verdict) => {
    const fault = verdict === "has" ? "taken, but nothing has it" : "free, but is in use";
    reader.report("bitmap", bits + (index >>> 3), `${noun} ${index} is marked ${fault}`);
  });
  reader.checkCount("bitmap", bitmap.address, `the count of ${noun}s`, header.signed("count"), taken.length);
}
