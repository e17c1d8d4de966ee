// The structures of Unix's virtual memory, as the difference of two dumps compares them.
import { hex } from "../../../../kernel/include/hex.ts";
import type { UnixMemory } from "../../../state/inspection/unix/model.ts";
import { objectName, permissionsOf } from "../../../state/inspection/unix/names.ts";
import type { Entries } from "../difference.ts";

function ofUnix(entriesOf: (memory: UnixMemory) => ReturnType<Entries>): Entries {
  return ({ unix }) => (unix ? entriesOf(unix) : []);
}

function nameOrNull(memory: UnixMemory, object: number | null): string | null {
  return object === null
    ? null
    : (memory.files.find(({ address }) => address === object)?.name ?? hex(object));
}

export const UNIX_STRUCTURES: Readonly<Record<string, Entries>> = {
  "address space": ofUnix(({ spaces }) =>
    spaces.map(({ pid, resident, limit, workingSet, swappedOut }) => [
      `of pid ${pid}`,
      { resident, limit, workingSet, swappedOut },
    ]),
  ),
  region: ofUnix((memory) =>
    memory.spaces.flatMap(({ pid, regions }) =>
      regions.map((region) => {
        const { start, end, offset, object } = region;
        const fields = {
          end: hex(end),
          permissions: permissionsOf(region),
          object: nameOrNull(memory, object),
          offset,
        };
        return [`${hex(start)} of pid ${pid}`, fields] as const;
      }),
    ),
  ),
  object: ofUnix((memory) =>
    memory.objects.map(({ address, type, backing, regionCount, frames, slots }) => [
      objectName(memory, address),
      {
        type,
        backing: nameOrNull(memory, backing),
        regions: regionCount,
        frames: frames.length,
        slots: slots.length,
      },
    ]),
  ),
  file: ofUnix(({ files }) => files.map(({ name, size }) => [JSON.stringify(name), { size }])),
  frame: ofUnix((memory) =>
    memory.frames.map(({ frame, state, object, offset, mapCount, queue, use, modify, savedDirty, block }) => [
      `${frame}`,
      { state, object: nameOrNull(memory, object), offset, mapCount, queue, use, modify, savedDirty, block },
    ]),
  ),
  "swap slot": ofUnix(({ swap }) =>
    swap.map(({ slot, object, offset }) => [`${slot}`, { object: hex(object), offset }]),
  ),
  zone: ofUnix(({ zones }) => zones.map(({ name, free }) => [name, { free }])),
  cache: ofUnix(({ caches }) =>
    caches.map(({ name, inUse, slabs }) => [name, { inUse, slabs: slabs.length }]),
  ),
};
