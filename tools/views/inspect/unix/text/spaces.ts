// Address spaces, and the objects that they show, as text.

import { hex } from "../../../../../kernel/include/hex.ts";
import { groupBy } from "../../../../base/collections.ts";
import { table } from "../../../../base/text/table.ts";
import { counted } from "../../../../base/text/wording.ts";
import type { Space, UnixMemory, VmObject } from "../../../../state/inspection/unix/model.ts";
import {
  contentsOf,
  objectName,
  permissionsOf,
  regionName,
} from "../../../../state/inspection/unix/names.ts";

export function showSpaces(memory: UnixMemory): string[] {
  if (memory.spaces.length === 0) return ["no process has an address space"];
  const mappings = groupBy(
    memory.frames.flatMap((frame) => frame.mappings),
    ({ pid }) => pid,
  );
  return memory.spaces.flatMap((space, index) => {
    const mapped = mappings.get(space.pid) ?? [];
    const rows = space.regions.map((region) => [
      `${hex(region.start)}-${hex(region.end)}`,
      permissionsOf(region),
      region.offset,
      mapped.filter(({ page }) => page >= region.start && page < region.end).length,
      hex(region.object),
      contentsOf(memory, region),
    ]);
    const regions =
      rows.length > 0 ? table(["addresses", "mode", "offset", "resident", "object", ""], rows) : [];
    return [...(index > 0 ? [""] : []), spaceLine(space), ...regions];
  });
}

function spaceLine(space: Space): string {
  const { pid, resident, limit, allowance, workingSet, minorFaults, majorFaults, swappedOut } = space;
  const parts = [
    `${counted(resident, "page")} resident`,
    limit === 0 ? "no limit" : `limit ${limit}`,
    ...(allowance === 0 ? [] : [`allowance ${allowance}`]),
    `working set ${workingSet}`,
    `${minorFaults} minor and ${counted(majorFaults, "major fault")}`,
    ...(swappedOut ? ["swapped out"] : []),
  ];
  return `pid ${pid}: ${parts.join(", ")}`;
}

/** Each object is followed by the regions that show it and the shadows that rest on it, indented. */
export function showObjects(memory: UnixMemory): string[] {
  const resting = groupBy(memory.objects, ({ backing }) => backing);
  const showing = groupBy(
    memory.spaces.flatMap(({ regions }) => regions),
    ({ object }) => object,
  );
  // An object has one backing object, so no loop can be reached from a root.
  const tree = ({ address, type, frames, slots }: VmObject, indent: string): string[] => [
    `${indent}${type} ${objectName(memory, address)}: ${counted(frames.length, "frame")}, ${counted(slots.length, "swap slot")}`,
    ...(showing.get(address) ?? []).map((region) => `${indent}  shown by ${regionName(region)}`),
    ...(resting.get(address) ?? []).flatMap((shadow) => tree(shadow, `${indent}  `)),
  ];
  const lines = (resting.get(null) ?? []).flatMap((root) => tree(root, ""));
  return lines.length > 0 ? lines : ["there is no object"];
}
