// The note of allocation records: five words each, with the source lines kept once in a table of sites.

import { ByteReader } from "../../binary/elf/byte-reader.ts";
import type { Allocation } from "../../state/dump.ts";
import { SOURCES } from "../../state/dump.ts";
import { damaged } from "./format.ts";
import { words } from "./notes.ts";

export type AllocationSite = Pick<Allocation, "file" | "line" | "function">;

export function encodeAllocations(allocations: readonly Allocation[]): {
  records: Uint8Array;
  sites: AllocationSite[];
} {
  const sites: AllocationSite[] = [];
  const indexes = new Map<string, number>();
  const values: number[] = [];
  for (const { source, address, size, pid, file, line, function: name } of allocations) {
    const key = `${file}\0${line}\0${name}`;
    const index = indexes.get(key) ?? sites.push({ file, line, function: name }) - 1;
    indexes.set(key, index);
    values.push(SOURCES.indexOf(source), address, size, pid, index);
  }
  return { records: words(values), sites };
}

export function decodeAllocations(records: Uint8Array, sites: readonly AllocationSite[]): Allocation[] {
  const reader = new ByteReader(records, "the dump's list of allocations");
  const allocations: Allocation[] = [];
  while (!reader.atEnd) {
    const source = SOURCES[reader.u32()];
    const [address, size, pid] = [reader.u32(), reader.u32(), reader.u32() | 0];
    const site = sites[reader.u32()];
    if (!source || !site) throw damaged(`allocation ${allocations.length} has an unknown source or site`);
    allocations.push({ source, address, size, pid, ...site });
  }
  const heapOf = ({ source, pid }: Allocation): number => (source === "vgetmem" ? pid : -1);
  return allocations.sort((a, b) => heapOf(a) - heapOf(b) || a.address - b.address);
}
