// What a student's kernel uses each frame for, as far as its page tables show. Its own frame table is not read.

import { hex } from "../../../kernel/include/hex.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import { entryBase, linksUnder, PTE_PRESENT, UNMAPPED } from "../../../machine/page-table.ts";
import { PAGE_SIZE } from "../../../machine/ram.ts";
import type { Dump } from "../../state/dump.ts";
import type { Inspection } from "../../state/inspection/model.ts";
import { entriesIn, rootName } from "../../state/page-tables.ts";
import { into } from "./into.ts";

/** A directory or a table, which maps the addresses from `base` up for each of `pids`. */
interface PagingPage {
  readonly table: number;
  readonly depth: number;
  readonly base: number;
  readonly pids: Pid[];
}

/** A table that was never cleared can map one frame a thousand times. */
const MOST_USES = 8;

/** One that serves in two ways, as it may through a bug, comes twice. */
export function pagingPages({ ram, tableFormat }: Dump, { directories = [] }: Inspection): PagingPage[] {
  const pages = new Map<string, PagingPage>();
  for (const { pid, address } of directories)
    for (const { table, depth, base } of [
      { table: address, depth: 0, base: 0 },
      ...linksUnder(ram, tableFormat, address),
    ]) {
      if (table === UNMAPPED) continue;
      const key = `${table} ${depth} ${base}`;
      const page = pages.get(key) ?? { table, depth, base, pids: [] };
      if (!page.pids.includes(pid)) page.pids.push(pid);
      pages.set(key, page);
    }
  return [...pages.values()];
}

/** A line for each use of the frame at a physical address. A page that is mapped to itself is not one. */
export function usesOfFrame(dump: Dump, inspection: Inspection, physical: number): string[] {
  const { ram, tableFormat: format } = dump;
  const frame = entryBase(physical);
  const uses = pagingPages(dump, inspection).flatMap(({ table, depth, base, pids }) => {
    const whose = `of ${pids.length > 1 ? "pids" : "pid"} ${pids.toSorted((a, b) => a - b).join(", ")}`;
    const { name, shift, entries } = format.levels[depth];
    const role =
      depth === 0
        ? `the page ${rootName(format)} ${whose}`
        : `the page ${name} ${whose} for ${hex(base)} to ${hex(base + entries * 2 ** shift - 1)}`;
    const isHere = physical >= table && physical < table + entries * format.entryBytes;
    const isTable = depth === format.tableDepth && ram.contains(table, PAGE_SIZE);
    const mapped = (isTable ? entriesIn(dump, table, base) : []).filter(
      ({ page, entry, high }) => entry & PTE_PRESENT && !high && entryBase(entry) === frame && page !== frame,
    );
    return [
      ...(isHere ? [into(physical, table, role)] : []),
      ...mapped.map(({ page }) =>
        into(physical, frame, `frame ${frame / PAGE_SIZE}, which holds page ${hex(page)} ${whose}`),
      ),
    ];
  });
  const more = uses.length - MOST_USES;
  return [...uses.slice(0, MOST_USES), ...(more > 0 ? [`and ${more} more of that kind`] : [])];
}
