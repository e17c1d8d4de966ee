import { hex } from "../../../../../kernel/include/hex.ts";
import { compareMembers, groupBy } from "../../../../base/collections.ts";
import type { VmObject } from "../model.ts";
import type { Pages } from "../pages.ts";
import type { UnixReader } from "../reader.ts";

export function checkObjects(reader: UnixReader, pages: Pages): void {
  const { objects } = pages.memory;
  const showing = groupBy(pages.regions, ({ object }) => object);
  const resting = groupBy(objects, ({ backing }) => backing);
  for (const object of objects) {
    const { address } = object;
    const name = `object ${hex(address)}`;
    const regions = showing.get(address)?.length ?? 0;
    const shadows = (resting.get(address) ?? []).map((shadow) => shadow.address);
    reader.checkCount("object", address, `the region count of ${name}`, object.regionCount, regions);
    compareMembers(object.shadows, shadows, (shadow, verdict) =>
      reader.report("object", address, `${name} wrongly ${verdict} the shadow ${hex(shadow)}`),
    );
    const fault = pages.files.has(address)
      ? fileFault(object)
      : chainFault(pages, object, regions, shadows.length);
    if (fault) reader.report("object", address, `${name} ${fault}`);
  }
}

function fileFault({ address, type, backing, owner, slots }: VmObject): string | undefined {
  if (type !== "file" || backing !== null || owner !== address)
    return "is in the inode table, but is not a file's";
  return slots.length > 0 ? "is a file's, but has pages in swap" : undefined;
}

function chainFault(pages: Pages, object: VmObject, regions: number, shadows: number): string | undefined {
  const { address, type, backing } = object;
  if (type !== (backing === null ? "anonymous" : "shadow"))
    return `has the type ${type}, and ${backing === null ? "no" : "a"} backing object`;
  if (pages.chainOf(address).at(-1)?.backing !== null)
    return "is on a chain that loops, or leads to no object";
  if (regions === 0 && shadows === 1) return "has no region and one shadow, so it should have been collapsed";
  if (regions > 0 && shadows > 0) return "has a region, whose writes would show through its shadows";
  return undefined;
}
