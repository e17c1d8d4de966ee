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

type UnixArea =
  | "zonetab"
  | "cachetab"
  | "pagequeues"
  | "spacetab"
  | "inodetab"
  | "opentab"
  | "framehash"
  | "slothash"
  | "swapmap"
  | "tableBitmap"
  | "ptcounts";

export type UnixStruct =
  | "link"
  | "listhead"
  | "cached"
  | "pagedesc"
  | "vmregion"
  | "vmobject"
  | "anonvma"
  | "vmspace"
  | "inode"
  | "fileopen"
  | "zone"
  | "kmemcache"
  | "slab";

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
