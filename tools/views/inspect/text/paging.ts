// Frames, swap and page tables, as text.
import { hex } from "../../../../kernel/include/hex.ts";
import { entryBase, PTE_PRESENT } from "../../../../machine/page-table.ts";
import { PAGE_SIZE } from "../../../../machine/ram.ts";
import { table } from "../../../base/text/table.ts";
import { counted } from "../../../base/text/wording.ts";
import type { Dump } from "../../../state/dump.ts";
import type { Inspection, Paging } from "../../../state/inspection/model.ts";
import type { UnixMemory } from "../../../state/inspection/unix/model.ts";
import { describeEntry, entryHex, type PageEntry, rootName } from "../../../state/page-tables.ts";

const NO_PAGING = ["only a dump from xinu-mem run has them; for a kernel of your own, try --page-tables"];

export function pagingLine(paging: Paging, unix?: UnixMemory): string {
  const { frames, swap } = unix ?? paging;
  const byPolicy = `${paging.policy}, with the hand at frame ${paging.hand}`;
  const how = unix && unix.reclaim !== "policy" ? `reclaim is ${unix.reclaim}` : byPolicy;
  return `${frames.length} of ${counted(paging.frameCount, "frame")} and ${counted(swap.length, "swap slot")} in use; ${how}`;
}

export function showFrames({ paging }: Inspection): string[] {
  if (!paging) return NO_PAGING;
  const rows = paging.frames.map(({ frame, address, pid, page, use, modify, savedDirty, slot, state }) => [
    frame === paging.hand ? "->" : "",
    frame,
    hex(address),
    pid,
    hex(page),
    Number(use),
    Number(modify),
    Number(savedDirty),
    slot ?? "",
    state,
  ]);
  const headings = ["", "frame", "address", "pid", "page", "use", "modify", "saved dirty", "slot", "state"];
  return [pagingLine(paging), ...(rows.length > 0 ? table(headings, rows) : [])];
}

export function showSwap({ paging }: Inspection): string[] {
  if (!paging) return NO_PAGING;
  const frames = new Map(paging.frames.map(({ slot, frame }) => [slot, frame]));
  const rows = paging.swap.map(({ slot, pid, page }) => [slot, pid, hex(page), frames.get(slot) ?? ""]);
  return rows.length === 0 ? ["no slot is in use"] : table(["slot", "pid", "page", "also in frame"], rows);
}

/** A run of pages that are mapped to themselves takes one line. */
export function showPageTables(
  { layout, tableFormat }: Dump,
  directory: number | null,
  entries: readonly PageEntry[],
): string[] {
  if (directory === null) return ["paging is off, or the dump does not record CR3"];
  const rows: string[][] = [];
  let run = { start: -1, end: -1 };
  for (const { page, address, ...bits } of entries) {
    if (!(bits.entry & PTE_PRESENT) || entryBase(bits.entry) !== page || bits.high) {
      rows.push([hex(page), hex(address), entryHex(tableFormat, bits), describeEntry(bits, layout)]);
      continue;
    }
    if (page === run.end) rows.pop();
    run = { start: page === run.end ? run.start : page, end: page + PAGE_SIZE };
    rows.push([hex(run.start), "", "", `mapped to itself, up to ${hex(run.end - 1)}`]);
  }
  return [
    `the ${rootName(tableFormat)} is at ${hex(directory)}`,
    ...table(["page", "entry at", "entry", "meaning"], rows),
  ];
}
