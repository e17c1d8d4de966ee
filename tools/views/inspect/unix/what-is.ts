import { hex } from "../../../../kernel/include/hex.ts";
import { PAGE_SIZE } from "../../../../machine/ram.ts";
import type { UnixMemory } from "../../../state/inspection/unix/model.ts";
import { objectName } from "../../../state/inspection/unix/names.ts";
import { strideOf } from "../../../state/inspection/unix/read/allocators.ts";
import { holds } from "../../../state/ranges.ts";
import { into } from "../into.ts";

/** The frame that has a physical address, if it is in use, and the slab's object there. */
export function whatIsInFrame(memory: UnixMemory, physical: number): string[] {
  const descriptor = memory.frames.find(({ address }) => holds({ address, length: PAGE_SIZE }, physical));
  if (!descriptor) return [];
  const { frame, address, state, object, offset, mappings } = descriptor;
  const page = object === null ? "" : `, which holds page ${offset} of object ${objectName(memory, object)}`;
  return [
    into(physical, address, `frame ${frame} (${state})${page}`),
    ...mappings.map(({ pid, page }) => `pid ${pid} maps it at ${hex(page)}`),
    ...inSlab(memory, physical),
  ];
}

function inSlab({ caches }: UnixMemory, physical: number): string[] {
  for (const cache of caches) {
    const slab = cache.slabs.find(({ address }) =>
      holds({ address, length: PAGE_SIZE << cache.order }, physical),
    );
    if (!slab) continue;
    const index = Math.floor((physical - slab.address - cache.firstObject) / strideOf(cache));
    if (index < 0 || index >= cache.perSlab)
      return [`in the ${index < 0 ? "header" : "unused end"} of a slab of ${cache.name}`];
    const start = slab.address + cache.firstObject + index * strideOf(cache);
    return [
      into(physical, start, `a ${slab.taken.includes(start) ? "taken" : "free"} object of ${cache.name}`),
    ];
  }
  return [];
}
