// The two shapes that the x86 gives to page tables for 32-bit addresses.
import type { PhysicalAddress } from "./ram.ts";

/** One step of a walk. Its index is the bits of an address from `shift` up. */
interface Level {
  readonly name: "directory-pointer" | "directory" | "table";
  readonly shift: number;
  readonly entries: number;
}

export interface TableFormat {
  readonly name: "two-level" | "pae";
  /** The low 32 bits of an entry mean the same in both formats. The rest name memory above 4 GiB. */
  readonly entryBytes: number;
  /** By depth: the root, which CR3 points to, comes first. The last two are a directory and a table. */
  readonly levels: readonly Level[];
  /** The depth of the tables, whose entries point to pages. */
  readonly tableDepth: number;
}

export const TWO_LEVEL: TableFormat = {
  name: "two-level",
  entryBytes: 4,
  levels: [
    { name: "directory", shift: 22, entries: 1024 },
    { name: "table", shift: 12, entries: 1024 },
  ],
  tableDepth: 1,
};

/** Physical Address Extension. */
export const PAE: TableFormat = {
  name: "pae",
  entryBytes: 8,
  levels: [
    { name: "directory-pointer", shift: 30, entries: 4 },
    { name: "directory", shift: 21, entries: 512 },
    { name: "table", shift: 12, entries: 512 },
  ],
  tableDepth: 2,
};

export const CR4_PAE = 1 << 5;

export function formatInCr4(cr4: number): TableFormat {
  return cr4 & CR4_PAE ? PAE : TWO_LEVEL;
}

/** A root is aligned to its own size: a page, or the 32 bytes of PAE's four pointers. */
export function rootInCr3(format: TableFormat, cr3: number): PhysicalAddress {
  return (cr3 & -(format.levels[0].entries * format.entryBytes)) >>> 0;
}

/** How many bytes of address space one whole table or directory at `depth` maps. */
export function spanAt(format: TableFormat, depth: number): number {
  const { shift, entries } = format.levels[depth];
  return entries * (1 << shift);
}
