// The part of a layout that only a run with --unix has.
import type { Extent, Struct } from "./layout.ts";

export interface UnixLayout {
  /** How many blocks each file has. The first file's come straight after swap. */
  readonly filePages: number;
  /** The name of each page queue, by its number. */
  readonly queues: readonly string[];
  readonly areas: Readonly<Record<UnixArea, Extent>>;
  /** The address of each word, by name. */
  readonly counters: Readonly<Record<string, number>>;
  readonly variables: Readonly<Record<string, number>>;
  /** `pagedesc` is a whole row of the frame table, with Xinu's fields. */
  readonly structs: Readonly<Record<UnixStruct, Struct>>;
}

type UnixArea = keyof typeof UNIX_ROWS | "framehash" | "slothash" | "tableBitmap" | "ptcounts";

export type UnixStruct = keyof typeof UNIX_FIELDS;

/**
 * Each struct, and the fields that a dump must give it: first those that are numbers, and then those that are
 * arrays or structs. The names are spelled out, since they must outlive the kernel's own.
 */
export const UNIX_FIELDS = {
  link: ["next prev", ""],
  listhead: ["next prev count", ""],
  cached: ["cobject coffset chash", "clink"],
  pagedesc: [
    "frstate frbusy frpid frpage frslot pgowner pgmapcount pgwired pgbits pgqueue pgage pghead pgorder",
    "pgcached pglink",
  ],
  vmregion: [
    "rgpid rgstart rgend rgprot rgflags rgobject rgoffset rganonvma rgfile rgleft rgright",
    "rglink rganonlink",
  ],
  vmobject: ["obtype obregions obowner obbacking obtree", "obsibling obshadows obframes obslots"],
  anonvma: ["", "avregions"],
  vmspace: [
    "splength spresident splimit spallowance spworkingset spminor spmajor spswapped",
    "spregions spfiles",
  ],
  inode: ["isize", "iname iwritten"],
  fileopen: ["frefs finode fflags fposition", ""],
  zone: ["zfirst zend zfree", "zlists"],
  kmemcache: ["ksize korder kperslab kfirst kinuse", "kname kfull kpartial kempty"],
  slab: ["slcache slinuse slfree slnext", "sllink"],
} as const;

/** The areas that are arrays of structs. */
export const UNIX_ROWS = {
  zonetab: "zone",
  cachetab: "kmemcache",
  pagequeues: "listhead",
  spacetab: "vmspace",
  inodetab: "inode",
  opentab: "fileopen",
  swapmap: "cached",
} as const;

export function fileBlockCount({ areas, structs, filePages }: UnixLayout): number {
  return (areas.inodetab.size / structs.inode.size) * filePages;
}
