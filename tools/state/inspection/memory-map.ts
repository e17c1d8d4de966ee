import type { Extent, Layout } from "../layout.ts";
import type { Range } from "../ranges.ts";
import type { Region } from "./model.ts";

/** The parts of RAM that the layout knows of, in address order. */
export function memoryMapOf({ variables, family, paging, unix }: Layout, heap: Range): Region[] {
  const between = (name: string, from: string, to: string): Region[] => {
    const [start, end] = [variables[from]?.address, variables[to]?.address];
    return start !== undefined && end !== undefined && end > start
      ? [{ name, address: start, length: end - start }]
      : [];
  };
  const regions = [
    ...between("code", "text", "etext"),
    ...between("data", "data", "edata"),
    ...between("bss", "bss", "ebss"),
    // CSC501's kernel has no labels between these two.
    ...(family === "classic" && !variables.data ? between("data", "etext", "end") : []),
    { name: "heap", ...heap },
  ];

  if (paging) {
    // Real Xinu keeps its tables in its bss. Ours lie apart, and those of a large machine in two places.
    const { frames, pageTables, ...tables } = paging.areas;
    const extents = [...Object.values({ ...tables, ...unix?.areas }), ...Object.values(variables)];
    const all = extents.flatMap((extent) => (extent?.size ? extent : []));
    const low = all.filter(({ address }) => address < heap.address);
    const high = all.filter(({ address }) => address > frames.address);
    regions.push(
      ...spanning("kernel tables", low),
      ...spanning("frames", [frames]),
      ...spanning("page tables", pageTables.address === frames.address ? [] : [pageTables]),
      ...spanning("kernel tables", high),
    );
  }
  return regions.sort((a, b) => a.address - b.address);
}

function spanning(name: string, extents: readonly Extent[]): Region[] {
  if (extents.length === 0) return [];
  const address = Math.min(...extents.map((extent) => extent.address));
  const end = Math.max(...extents.map((extent) => extent.address + extent.size));
  return [{ name, address, length: end - address }];
}
