// Zones as /proc/buddyinfo has them, and caches as /proc/slabinfo has.
import { table } from "../../../../base/text/table.ts";
import type { UnixMemory } from "../../../../state/inspection/unix/model.ts";

export function showZones({ zones }: UnixMemory): string[] {
  const orders = zones[0].freeBlocks.map((_, order) => `${order}`);
  const rows = zones.map(({ name, first, end, free, freeBlocks }) => [
    name,
    end > first ? `${first}-${end - 1}` : "none",
    free,
    ...freeBlocks.map((blocks) => blocks.length),
  ]);
  return [
    "the numbered columns count the free blocks of each order",
    ...table(["zone", "frames", "free", ...orders], rows),
  ];
}

export function showCaches({ caches }: UnixMemory): string[] {
  const lists = ["full", "partial", "empty"];
  const rows = caches.map(({ name, inUse, objectSize, perSlab, order, slabs }) => [
    name,
    inUse,
    slabs.length * perSlab,
    objectSize,
    perSlab,
    order,
    ...lists.map((list) => slabs.filter((slab) => slab.list === list).length),
  ]);
  return table(["cache", "in use", "objects", "size", "per slab", "order", ...lists], rows);
}
