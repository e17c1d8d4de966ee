// The page tables of every process, and what their private parts hold.

import { NULLPROC } from "../../../../../kernel/include/constants.ts";
import type { Pid } from "../../../../../kernel/include/types.ts";
import { linksUnder, UNMAPPED } from "../../../../../machine/page-table.ts";
import { entriesIn, type PageEntry } from "../../../page-tables.ts";
import type { AddressSpace } from "../../model.ts";
import type { UnixReader } from "../reader.ts";

export interface OwnedEntry extends PageEntry {
  readonly pid: Pid;
}

export interface Tables {
  /** Every root, directory and table that is in use. */
  readonly pages: ReadonlySet<number>;
  /** For each table of private addresses, how many of its entries are not 0. */
  readonly uses: ReadonlyMap<number, number>;
  readonly entries: readonly OwnedEntry[];
}

export function readTables(reader: UnixReader, spaces: readonly AddressSpace[]): Tables {
  const { ram, paging } = reader;
  const format = reader.base.dump.tableFormat;
  const reserve = paging.areas.pageTables;
  const [pages, uses] = [new Set<number>(), new Map<number, number>()];
  const entries: OwnedEntry[] = [];
  for (const { pid, directory } of [{ pid: NULLPROC, directory: reserve.address }, ...spaces]) {
    pages.add(directory);
    for (const { table, depth, base, entryAddress } of linksUnder(ram, format, directory)) {
      // A link that leaves the reserve has been reported with the directory.
      if (table === UNMAPPED || table < reserve.address || table >= reserve.address + reserve.size) continue;
      const isPrivate = depth === format.tableDepth && base >= paging.privateHeap;
      if (isPrivate && pages.has(table))
        reader.report("page-table", entryAddress, `a private table of pid ${pid} is in use elsewhere too`);
      else if (isPrivate) {
        const found = entriesIn(reader.base.dump, table, base).map((entry) => ({ pid, ...entry }));
        uses.set(table, found.length);
        entries.push(...found);
      }
      pages.add(table);
    }
  }
  return { pages, uses, entries };
}
