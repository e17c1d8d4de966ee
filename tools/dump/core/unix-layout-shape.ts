// What version 1 promises of a layout's `unix` part.

import { mapValues } from "../../base/collections.ts";
import type { Extent, Layout } from "../../state/layout.ts";
import { UNIX_FIELDS, UNIX_ROWS, type UnixLayout } from "../../state/unix-layout.ts";
import { integer, list, object, type Shape, table, text, where } from "./shapes.ts";
import { isTable, struct } from "./struct-shape.ts";

const MOST_FILE_PAGES = 1 << 20;

export function unixShape(extent: Shape<Extent>, ramBytes: number): Shape<UnixLayout> {
  const word = integer(0, ramBytes - 4);
  const hash = where(
    extent,
    ({ address, size }) => size > 0 && (address | size) % 4 === 0,
    "is not whole words",
  );
  return object<UnixLayout>({
    filePages: integer(1, MOST_FILE_PAGES),
    queues: list(text),
    areas: object({
      zonetab: extent,
      cachetab: extent,
      pagequeues: extent,
      spacetab: extent,
      inodetab: extent,
      opentab: extent,
      framehash: hash,
      slothash: hash,
      swapmap: extent,
      tableBitmap: extent,
      ptcounts: extent,
    }),
    counters: table(word),
    variables: table(word, ["leaving", "freeMinimum", "freeTarget"]),
    structs: object(mapValues(UNIX_FIELDS, ([numbers, arrays]) => struct(numbers, arrays))),
  });
}

/** Whether the `unix` part, if there is one, has whole rows, and as many of them as the `paging` part has. */
export function unixAgrees({ unix, paging }: Layout): boolean {
  if (!unix) return true;
  const { areas, structs } = unix;
  const { swapmap: _, ...tables } = UNIX_ROWS;
  return (
    paging !== undefined &&
    structs.pagedesc.size === paging.structs.frament.size &&
    areas.swapmap.size === paging.swapSlots * structs.cached.size &&
    areas.pagequeues.size === unix.queues.length * structs.listhead.size &&
    Object.entries(tables).every(([area, row]) => isTable(areas[area as keyof typeof tables], structs[row]))
  );
}
