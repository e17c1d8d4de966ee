// What version 1 promises of a layout's `unix` part.

import type { Extent, Layout } from "../../state/layout.ts";
import { UNIX_ROWS, type UnixLayout } from "../../state/unix-layout.ts";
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
    structs: object({
      link: struct("next prev"),
      listhead: struct("next prev count"),
      cached: struct("cobject coffset chash", "clink"),
      pagedesc: struct(
        "frstate frbusy frpid frpage frslot pgowner pgmapcount pgwired pgbits pgqueue pgage pghead pgorder",
        "pgcached",
        "pglink",
      ),
      vmregion: struct(
        "rgpid rgstart rgend rgprot rgflags rgobject rgoffset rganonvma rgfile rgleft rgright",
        "rglink",
        "rganonlink",
      ),
      vmobject: struct(
        "obtype obregions obowner obbacking obtree",
        "obsibling",
        "obshadows",
        "obframes",
        "obslots",
      ),
      anonvma: struct("", "avregions"),
      vmspace: struct(
        "splength spresident splimit spallowance spworkingset spminor spmajor spswapped",
        "spregions",
        "spfiles",
      ),
      inode: struct("isize", "iname", "iwritten"),
      fileopen: struct("frefs finode fflags fposition"),
      zone: struct("zfirst zend zfree", "zlists"),
      kmemcache: struct("ksize korder kperslab kfirst kinuse", "kname", "kfull", "kpartial", "kempty"),
      slab: struct("slcache slinuse slfree slnext", "sllink"),
    }),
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
