// Each process's map of regions, and the anon_vma lists that lead back to them.

import { hex } from "../../../../../kernel/include/hex.ts";
import { PROT_EXEC, PROT_READ, PROT_WRITE } from "../../../../../kernel/unix/constants.ts";
import { OWNER_ANON, RG_NEVER_WRITE, RG_SHARED } from "../../../../../kernel/unix/layouts.ts";
import { PAGE_SIZE } from "../../../../../machine/ram.ts";
import { compareMembers, groupBy } from "../../../../base/collections.ts";
import type { Space, VmRegion } from "../model.ts";
import { regionName } from "../names.ts";
import type { Pages } from "../pages.ts";
import type { UnixReader } from "../reader.ts";

export function checkRegions(reader: UnixReader, pages: Pages): void {
  for (const space of pages.memory.spaces)
    for (const [index, region] of space.regions.entries()) {
      const fault = placeFault(reader, space, index) ?? protectionFault(region) ?? objectFault(pages, region);
      if (fault) reader.report("region", region.address, `${regionName(region)} ${fault}`);
    }
}

function placeFault({ paging }: UnixReader, space: Space, index: number): string | undefined {
  const { pid, start, end } = space.regions[index];
  if (pid !== space.pid) return `is on the list of pid ${space.pid}`;
  if (start >= end || (start | end) % PAGE_SIZE !== 0) return "is not a run of whole pages";
  if (start < paging.privateHeap || end > paging.privateHeap + space.length * PAGE_SIZE)
    return `is not within the ${space.length} pages of its address space`;
  if (index > 0 && start < space.regions[index - 1].end) return "starts before the end of the one before it";
  return undefined;
}

function protectionFault({ protection, flags }: VmRegion): string | undefined {
  if (protection & ~(PROT_READ | PROT_WRITE | PROT_EXEC))
    return `has the impossible protection ${protection}`;
  if (protection & PROT_WRITE && flags & RG_NEVER_WRITE)
    return "may write to a file that was opened for reading";
  return undefined;
}

function objectFault(pages: Pages, { object, file, anonVma, flags }: VmRegion): string | undefined {
  const chain = pages.chainOf(object);
  if (chain.length === 0) return `shows ${hex(object)}, which is no object`;
  const bottom = chain[chain.length - 1].address;
  if (file !== (pages.files.has(bottom) ? bottom : null))
    return `names the file ${hex(file ?? 0)}, but its chain of objects ends at ${hex(bottom)}`;
  if (flags & RG_SHARED && chain.length > 1) return "is shared, but shows a shadow";
  if (!(flags & RG_SHARED) && object === file) return "is private, but shows its file with no shadow between";
  const stranger = chain.find(
    ({ address, owner }) => address !== file && owner !== (anonVma ?? 0) + OWNER_ANON,
  );
  if (stranger) return `is not on the anon_vma that owns its object ${hex(stranger.address)}`;
  return undefined;
}

export function checkAnonVmas(reader: UnixReader, { regions }: Pages): void {
  const [head, link] = [reader.offsetOf("anonvma", "avregions"), reader.offsetOf("vmregion", "rganonlink")];
  for (const [anonVma, members] of groupBy(regions, (region) => region.anonVma)) {
    // One that lies outside RAM is reported as no object of its cache.
    if (anonVma === null || !reader.fits("anonvma", anonVma)) continue;
    const name = `anon_vma ${hex(anonVma)}`;
    compareMembers(
      reader.list(anonVma + head, `the regions of ${name}`, "vmregion", link),
      members.map(({ address }) => address),
      (region, verdict) =>
        reader.report("anon-vma", anonVma, `${name} wrongly ${verdict} the region at ${hex(region)}`),
    );
  }
}
