import { NULL } from "../../../../../kernel/include/constants.ts";
import { hex } from "../../../../../kernel/include/hex.ts";
import { OB_ANON, OB_FILE, OB_SHADOW } from "../../../../../kernel/unix/layouts.ts";
import type { VmObject } from "../model.ts";
import type { UnixReader } from "../reader.ts";

const TYPES: Readonly<Record<number, VmObject["type"]>> = {
  [OB_ANON]: "anonymous",
  [OB_SHADOW]: "shadow",
  [OB_FILE]: "file",
};

/** The objects at these addresses, and all that lie beneath them. */
export function readObjects(reader: UnixReader, tops: readonly number[]): VmObject[] {
  const objects = new Map<number, VmObject>();
  for (const top of tops)
    for (let at = top; at !== NULL && !objects.has(at) && reader.fits("vmobject", at); ) {
      const object = readObject(reader, at);
      objects.set(at, object);
      at = object.backing ?? NULL;
    }
  return [...objects.values()];
}

function readObject(reader: UnixReader, address: number): VmObject {
  const row = reader.row("vmobject", address);
  const name = `object ${hex(address)}`;
  const sibling = reader.offsetOf("vmobject", "obsibling");
  const frameLink = reader.offsetOf("pagedesc", "pgcached") + reader.offsetOf("cached", "clink");
  return {
    address,
    type: TYPES[row.unsigned("obtype")] ?? "damaged",
    regionCount: row.unsigned("obregions"),
    owner: row.unsigned("obowner"),
    backing: row.unsigned("obbacking") || null,
    shadows: reader.list(row.addressOf("obshadows"), `the shadows of ${name}`, "vmobject", sibling),
    frames: reader.frameList(row.addressOf("obframes"), `the frames of ${name}`, frameLink),
    slots: reader.slotList(row.addressOf("obslots"), `the slots of ${name}`),
  };
}
