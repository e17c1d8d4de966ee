// What changed between two dumps, structure by structure.

import { hex } from "../../../kernel/include/hex.ts";
import type { Inspection } from "../../state/inspection/model.ts";
import { UNIX_STRUCTURES } from "./unix/difference.ts";

type Fields = Readonly<Record<string, unknown>>;

export interface Change {
  /** "free block", "pool", "process" and so on. */
  readonly structure: string;
  /** Which one: an address, an ID or a pid. It is empty where there is only one. */
  readonly key: string;
  readonly change: "added" | "removed" | "changed";
  /** For a change, only the fields that differ. */
  readonly before: Fields | null;
  readonly after: Fields | null;
}

export type Entries = (inspection: Inspection) => (readonly [key: string, fields: Fields])[];

const STRUCTURES: Readonly<Record<string, Entries>> = {
  heap: ({ heap }): ReturnType<Entries> => [["", { free: heap.free, largest: heap.largest }]],
  "free block": ({ freeList }): ReturnType<Entries> =>
    freeList.map(({ address, length }) => [hex(address), { length }]),
  allocation: ({ allocations }): ReturnType<Entries> =>
    (allocations ?? []).map(({ source, address, size, pid, file, line }) => [
      source === "vgetmem" ? `${hex(address)} of pid ${pid}` : hex(address),
      { source, size, pid, file, line },
    ]),
  pool: ({ pools }): ReturnType<Entries> =>
    pools.map(({ id, free, waiters, size }) => [`${id}`, { size, free, waiters }]),
  "buffer in use": ({ pools }): ReturnType<Entries> =>
    pools.flatMap(({ id, buffers }) =>
      buffers
        .filter(({ hiddenId }) => hiddenId !== null)
        .map(({ address, hiddenId }) => [hex(address), { pool: id, hiddenId }] as const),
    ),
  process: ({ processes }): ReturnType<Entries> =>
    processes.map(({ pid, name, state, priority, semaphore, message }) => [
      `${pid}`,
      { name, state, priority, semaphore, message },
    ]),
  semaphore: ({ semaphores }): ReturnType<Entries> =>
    semaphores.map(({ id, count, waiters }) => [`${id}`, { count, waiters }]),
  queue: ({ queues }): ReturnType<Entries> =>
    Object.entries(queues).map(([name, queue]) => [name, { pids: queue.map(({ pid }) => pid) }]),
  clock: ({ paging }): ReturnType<Entries> =>
    paging ? [["", { policy: paging.policy, hand: paging.hand }]] : [],
  frame: ({ paging }): ReturnType<Entries> =>
    (paging?.frames ?? []).map(({ frame, address: _, ...fields }) => [`${frame}`, fields]),
  "swap slot": ({ paging }): ReturnType<Entries> =>
    (paging?.swap ?? []).map(({ slot, ...fields }) => [`${slot}`, fields]),
  "private free range": ({ paging }): ReturnType<Entries> =>
    (paging?.spaces ?? []).flatMap(({ pid, freeList }) =>
      freeList.map(({ address, length }) => [`${hex(address)} of pid ${pid}`, { length }] as const),
    ),
  problem: ({ problems }): ReturnType<Entries> =>
    problems.map(({ kind, address, message }) => [`${kind} at ${hex(address)}`, { message }]),
};

export function difference(first: Inspection, second: Inspection): Change[] {
  // Under --unix, frames and slots are compared as the objects' own.
  const structures = first.unix || second.unix ? { ...STRUCTURES, ...UNIX_STRUCTURES } : STRUCTURES;
  return Object.entries(structures).flatMap(([structure, entriesOf]) => {
    // A dump made without the checker has no records, which is not the same as having no blocks.
    if (structure === "allocation" && !(first.allocations && second.allocations)) return [];
    const [befores, afters] = [new Map(entriesOf(first)), new Map(entriesOf(second))];
    return [...new Set([...befores.keys(), ...afters.keys()])].flatMap((key): Change[] => {
      const [before = null, after = null] = [befores.get(key), afters.get(key)];
      if (!before || !after) return [{ structure, key, change: before ? "removed" : "added", before, after }];
      const differing = Object.keys(before).filter(
        (field) => JSON.stringify(before[field]) !== JSON.stringify(after[field]),
      );
      const only = (fields: Fields): Fields =>
        Object.fromEntries(differing.map((field) => [field, fields[field]]));
      return differing.length === 0
        ? []
        : [{ structure, key, change: "changed", before: only(before), after: only(after) }];
    });
  });
}
