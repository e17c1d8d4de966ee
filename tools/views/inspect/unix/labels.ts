import type { UnixMemory } from "../../../state/inspection/unix/model.ts";
import type { Struct } from "../../../state/layout.ts";
import { UNIX_ROWS, type UnixLayout, type UnixStruct } from "../../../state/unix-layout.ts";
import type { Variable } from "../labels.ts";

/** The tables and words of Unix's virtual memory, and its structs that lie in slabs. */
export function unixVariables(
  { areas, structs, counters, variables }: UnixLayout,
  memory: UnixMemory,
): Variable[] {
  const rows: Readonly<Record<string, UnixStruct | undefined>> = UNIX_ROWS;
  const structOfArea = (area: string): Struct | undefined => rows[area] && structs[rows[area]];
  const each = (name: UnixStruct, found: readonly { readonly address: number }[]): Variable[] =>
    found.map(({ address }) => ({ name, address, size: structs[name].size, struct: structs[name] }));
  return [
    ...each(
      "vmregion",
      memory.spaces.flatMap(({ regions }) => regions),
    ),
    ...each("vmobject", memory.objects),
    ...each(
      "slab",
      memory.caches.flatMap(({ slabs }) => slabs),
    ),
    ...Object.entries({ ...counters, ...variables }).map(([name, address]) => ({ name, address, size: 4 })),
    ...Object.entries(areas).map(([name, extent]) => ({ name, ...extent, struct: structOfArea(name) })),
  ];
}
