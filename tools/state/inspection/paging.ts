import { FrameTable } from "../frames.ts";
import type { PagingLayout } from "../layout.ts";
import { FrameReader } from "./frames.ts";
import type { Paging } from "./model.ts";
import type { Reader } from "./reader.ts";
import { checkLinks, readAddressSpaces } from "./spaces.ts";

export function readPaging(reader: Reader, layout: PagingLayout): Paging {
  const { policy, hand, count } = new FrameTable(reader.dump, layout);
  const spaces = readAddressSpaces(reader, layout);
  // Under --unix, frames and slots belong to objects, and are read with them.
  const { unix } = reader.layout;
  if (unix) for (const space of spaces) checkLinks(reader, layout, space);
  const { frames, swap } = unix ? { frames: [], swap: [] } : new FrameReader(reader, layout, spaces).read();

  return {
    policy: policy ?? `policy ${reader.ram.i32(layout.areas.currpolicy.address)}`,
    hand,
    frameCount: count,
    frames,
    swapSlots: layout.swapSlots,
    swap,
    spaces,
  };
}
