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
  const inSlabs = {
    vmregion: memory.spaces.flatMap(({ regions }) => regions),
    vmobject: memory.objects,
    slab: memory.caches.flatMap(({ slabs }) => slabs),
  };
  return [
    ...Object.entries(inSlabs).flatMap(([name, found]) => {
      const struct = structs[name as UnixStruct];
      return found.map(({ address }) => ({ name, address, size: struct.size, struct }));
    }),
    ...Object.entries({ ...counters, ...variables }).map(([name, address]) => ({ name, address, size: 4 })),
    ...Object.entries(areas).map(([name, extent]) => ({ name, ...extent, struct: structOfArea(name) })),
  ];
}
