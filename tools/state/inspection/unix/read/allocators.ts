// The buddy allocator's zones, and the slab caches.
import { hex } from "../../../../../kernel/include/hex.ts";
import { MAX_ORDER } from "../../../../../kernel/unix/constants.ts";
import { SLAB_TAKEN } from "../../../../../kernel/unix/layouts.ts";
import { PAGE_SIZE } from "../../../../../machine/ram.ts";
import type { Row } from "../../../row.ts";
import type { Cache, Slab, Zone } from "../model.ts";
import type { UnixReader } from "../reader.ts";

const ZONE_NAMES = ["DMA", "normal", "high"];
const SLAB_LISTS = ["full", "partial", "empty"] as const;

type Geometry = Omit<Cache, "slabs">;

export function readZones(reader: UnixReader): Zone[] {
  const { zone, listhead } = reader.layout.structs;
  const orders = Math.floor(zone.fields.zlists.size / listhead.size);
  return reader.rows("zonetab").map((row, number) => {
    const name = ZONE_NAMES[number] ?? `${number}`;
    return {
      name,
      address: row.address,
      first: row.unsigned("zfirst"),
      end: row.unsigned("zend"),
      free: row.unsigned("zfree"),
      freeBlocks: Array.from({ length: orders }, (_, order) =>
        reader.frameList(
          row.addressOf("zlists") + order * listhead.size,
          `zone ${name}'s blocks of order ${order}`,
        ),
      ),
    };
  });
}

export function readCaches(reader: UnixReader): Cache[] {
  const rows = reader.rows("cachetab").filter((row) => row.unsigned("ksize") !== 0);
  return rows.map((row) => {
    const cache = {
      name: row.text("kname"),
      address: row.address,
      objectSize: row.unsigned("ksize"),
      order: row.unsigned("korder"),
      perSlab: row.unsigned("kperslab"),
      firstObject: row.unsigned("kfirst"),
      inUse: row.unsigned("kinuse"),
    };
    if (objectsFit(reader, cache)) return { ...cache, slabs: readSlabs(reader, row, cache) };
    reader.report("slab", row.address, `the objects of cache ${cache.name} do not fit in its slabs`);
    return { ...cache, slabs: [] };
  });
}

/** The distance from one object of a slab to the next. */
export function strideOf({ objectSize }: Geometry): number {
  return Math.ceil(objectSize / 8) * 8;
}

/** An object's word of `slnext`: the index of the next free object, SLAB_END or SLAB_TAKEN. */
export function nextOf(reader: UnixReader, slab: number, index: number): number {
  return reader.ram.u16(slab + reader.offsetOf("slab", "slnext") + 2 * index);
}

function objectsFit(reader: UnixReader, cache: Geometry): boolean {
  const { order, perSlab, firstObject } = cache;
  return (
    order <= MAX_ORDER &&
    perSlab > 0 &&
    firstObject >= reader.offsetOf("slab", "slnext") + 2 * perSlab &&
    firstObject + perSlab * strideOf(cache) <= PAGE_SIZE << order
  );
}

function readSlabs(reader: UnixReader, row: Row, cache: Geometry): Slab[] {
  const link = reader.offsetOf("slab", "sllink");
  return SLAB_LISTS.flatMap((list) =>
    reader
      .list(row.addressOf(`k${list}`), `the ${list} slabs of ${cache.name}`, "slab", link)
      .flatMap((address) => {
        const frame = reader.frameAt(address);
        if (frame === undefined || frame + 2 ** cache.order > reader.frameCount) {
          reader.report(
            "slab",
            address,
            `cache ${cache.name} has a slab at ${hex(address)}, which is no block of frames`,
          );
          return [];
        }
        const taken: number[] = [];
        for (let index = 0; index < cache.perSlab; index++)
          if (nextOf(reader, address, index) === SLAB_TAKEN)
            taken.push(address + cache.firstObject + index * strideOf(cache));
        return [{ address, list, taken }];
      }),
  );
}
