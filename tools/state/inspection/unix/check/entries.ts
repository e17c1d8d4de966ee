// Table entries are only a cache of what regions and objects say, so each must follow from those.
import { hex } from "../../../../../kernel/include/hex.ts";
import { PROT_NONE, PROT_WRITE } from "../../../../../kernel/unix/constants.ts";
import { PTE_SEEN, PTE_WIRED, RG_LOCKED, RG_SHARED } from "../../../../../kernel/unix/layouts.ts";
import { entryBase, PTE_PRESENT, PTE_WRITE } from "../../../../../machine/page-table.ts";
import { entryHex } from "../../../page-tables.ts";
import { offsetAt, type Pages } from "../pages.ts";
import type { OwnedEntry } from "../read/tables.ts";
import type { UnixReader } from "../reader.ts";

export function checkEntries(reader: UnixReader, pages: Pages, entries: readonly OwnedEntry[]): void {
  for (const found of entries) {
    const fault = entryFault(reader, pages, found);
    if (!fault) continue;
    const bits = entryHex(reader.base.dump.tableFormat, found);
    const subject = `the entry for page ${hex(found.page)} of pid ${found.pid}`;
    reader.report("page-table", found.address, `${subject} is ${bits}, but ${fault}`);
  }
  for (const { pid, address, resident } of pages.memory.spaces) {
    const mapped = entries.filter((found) => found.pid === pid && entryBase(found.entry) !== 0).length;
    reader.checkCount("map-count", address, `the resident count of pid ${pid}`, resident, mapped);
  }
}

function entryFault(
  reader: UnixReader,
  pages: Pages,
  { pid, page, entry, high }: OwnedEntry,
): string | undefined {
  if (high) return "its high half should be 0";
  const region = pages.regionAt(pid, page);
  if (!region) return "the page is in no region";
  if (entryBase(entry) === 0) return entry === PTE_SEEN ? undefined : "it has no frame";

  const { frame, object } = pages.locate(region.object, offsetAt(region, page));
  if (reader.frameAt(entryBase(entry)) !== frame)
    return `its region's objects have the page in ${frame === null ? "no frame" : `frame ${frame}`}`;
  if (entry & PTE_PRESENT && region.protection === PROT_NONE) return "its region allows no access";
  if (entry & PTE_WRITE && !(region.protection & PROT_WRITE)) return "its region allows no writes";
  if (entry & PTE_WRITE && !(region.flags & RG_SHARED) && object !== region.object)
    return "the page must be copied before it is written";
  if (entry & PTE_WIRED && !(region.flags & RG_LOCKED)) return "its region is not locked";
  return undefined;
}
