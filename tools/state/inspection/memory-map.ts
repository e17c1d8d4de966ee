import type { Extent, Layout } from "../layout.ts";
import type { Range } from "../ranges.ts";
import type { Region } from "./model.ts";

/** The parts of RAM that the layout knows of, in address order. */
export function memoryMapOf({ variables, paging, unix }: Layout, heap: Range): Region[] {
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
    { name: "heap", ...heap },
  ];

  if (paging) {
    // Real Xinu keeps its tables in its bss. Ours lie apart, and those of a large machine in two places.
    const { frames, pageTables, ...tables } = paging.areas;
    const all = [...Object.values({ ...tables, ...unix?.areas }), ...Object.values(variables)].filter(
      (extent) => extent !== undefined && extent.size > 0,
    ) as Extent[];
    regions.push(
      ...spanning(
        "kernel tables",
        all.filter(({ address }) => address < heap.address),
      ),
      ...spanning("frames", [frames]),
      ...spanning("page tables", pageTables.address === frames.address ? [] : [pageTables]),
      ...spanning(
        "kernel tables",
        all.filter(({ address }) => address > frames.address),
      ),
    );
  }
  return regions.sort((a, b) => a.address - b.address);
}

function spanning(name: string, extents: readonly Extent[]): Region[] {
  if (extents.length === 0) return [];
  const address = Math.min(...extents.map((extent) => extent.address));
  return [
    { name, address, length: Math.max(...extents.map((extent) => extent.address + extent.size)) - address },
  ];
}
