// Zones tile the frames, blocks tile each zone, and the free lists have exactly the free blocks.

import { PAGE_SIZE } from "../../../../../machine/ram.ts";
import { compareMembers } from "../../../../base/collections.ts";
import type { Descriptor, Zone } from "../model.ts";
import type { UnixReader } from "../reader.ts";

export function checkZones(
  reader: UnixReader,
  zones: readonly Zone[],
  descriptors: readonly Descriptor[],
): void {
  for (const [number, zone] of zones.entries()) {
    const { name, address, first, end } = zone;
    const endsWell = number === zones.length - 1 ? end === descriptors.length : end <= descriptors.length;
    if (first === (zones[number - 1]?.end ?? 0) && first <= end && endsWell)
      checkFreeLists(reader, zone, blocksOf(reader, zone, descriptors));
    else reader.report("buddy", address, `zone ${name}, from frame ${first} up to ${end}, is out of place`);
  }
}

/** The first frame of each block, free or taken. */
function blocksOf(reader: UnixReader, zone: Zone, descriptors: readonly Descriptor[]): Descriptor[] {
  const heads: Descriptor[] = [];
  for (let frame = zone.first; frame < zone.end; ) {
    const head = descriptors[frame];
    const fault = blockFault(zone, head, descriptors);
    if (fault) reader.report("buddy", reader.descriptorAddress(frame), `frame ${frame} ${fault}`);
    else heads.push(head);
    frame += fault ? 1 : 2 ** (head.order ?? 0);
  }
  return heads;
}

function blockFault(zone: Zone, head: Descriptor, descriptors: readonly Descriptor[]): string | undefined {
  const { frame, address, order, state, object } = head;
  if (order === null) return "is in no block";
  const size = 2 ** order;
  if (order >= zone.freeBlocks.length || address % (size * PAGE_SIZE) !== 0 || frame + size > zone.end)
    return `cannot start a block of order ${order} in zone ${zone.name}`;
  if (object !== null && order > 0) return `holds one page, but starts a block of order ${order}`;
  const odd = descriptors
    .slice(frame + 1, frame + size)
    .find((rest) => rest.state !== state || rest.order !== null);
  return odd && `starts a block of order ${order}, of which frame ${odd.frame} is not a part`;
}

function checkFreeLists(reader: UnixReader, zone: Zone, heads: readonly Descriptor[]): void {
  const report = (frame: number, message: string): void =>
    reader.report("buddy", reader.descriptorAddress(frame), message);
  const free = heads.filter(({ state }) => state === "free");
  let total = 0;
  for (const [order, listed] of zone.freeBlocks.entries()) {
    const size = 2 ** order;
    const blocks = new Map(free.filter((head) => head.order === order).map((head) => [head.frame, head]));
    total += blocks.size * size;
    compareMembers(listed, blocks.keys(), (frame, verdict) =>
      report(frame, `zone ${zone.name}'s list of order ${order} wrongly ${verdict} frame ${frame}`),
    );
    if (order === zone.freeBlocks.length - 1) continue;
    for (const { frame, address } of blocks.values())
      if (address % (2 * size * PAGE_SIZE) === 0 && blocks.has(frame + size))
        report(frame, `the free buddies at frames ${frame} and ${frame + size} have not been joined`);
  }
  reader.checkCount("buddy", zone.address, `the free count of zone ${zone.name}`, zone.free, total);
}
