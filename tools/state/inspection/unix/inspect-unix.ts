import { mapValues } from "../../../base/collections.ts";
import type { AddressSpace, Process } from "../model.ts";
import { checkZones } from "./check/buddy.ts";
import { checkEntries } from "./check/entries.ts";
import { checkFiles, checkOpenFiles } from "./check/files.ts";
import { checkFrames, checkQueues } from "./check/frames.ts";
import { checkObjects } from "./check/objects.ts";
import { checkPageIndexes } from "./check/page-index.ts";
import { checkAnonVmas, checkRegions } from "./check/regions.ts";
import { checkReserves } from "./check/reserves.ts";
import { checkSlabs, checkStructs } from "./check/slabs.ts";
import type { UnixMemory } from "./model.ts";
import { Pages } from "./pages.ts";
import { readCaches, readZones } from "./read/allocators.ts";
import { readFiles } from "./read/files.ts";
import { readDescriptors, readPageQueues, readSwapMap } from "./read/frames.ts";
import { readObjects } from "./read/objects.ts";
import { readSpaces } from "./read/spaces.ts";
import { readTables } from "./read/tables.ts";
import type { UnixReader } from "./reader.ts";

/** Reads all of Unix's virtual memory, and then checks each structure against the others. */
export function inspectUnix(
  reader: UnixReader,
  directories: readonly AddressSpace[],
  processes: readonly Process[],
): UnixMemory {
  const wordAt = (address: number): number => reader.ram.u32(address);
  const spaces = readSpaces(reader);
  const shown = spaces.flatMap(({ regions }) => regions.map(({ object }) => object));
  const tables = readTables(reader, directories);
  const descriptors = readDescriptors(reader, tables.entries);
  const files = readFiles(reader, descriptors);
  const memory: UnixMemory = {
    reclaim: String(reader.base.dump.run?.config.reclaim),
    spaces,
    objects: readObjects(reader, [...files.map(({ address }) => address), ...shown]),
    files,
    frames: descriptors.filter(({ state }) => state !== "free"),
    queues: readPageQueues(reader),
    variables: mapValues(reader.layout.variables, wordAt),
    swap: readSwapMap(reader),
    zones: readZones(reader),
    caches: readCaches(reader),
    counters: mapValues(reader.layout.counters, wordAt),
  };

  const pages = new Pages(reader.base.dump, memory);
  for (const { pid, address } of spaces)
    if (![directories, processes].every((list) => list.some((each) => each.pid === pid)))
      reader.report("region", address, `pid ${pid} has an address space, but no process or no directory`);
  checkRegions(reader, pages);
  checkAnonVmas(reader, pages);
  checkObjects(reader, pages);
  checkFiles(reader, pages);
  checkOpenFiles(reader, pages);
  checkPageIndexes(reader, pages);
  checkFrames(reader, pages, descriptors);
  checkQueues(reader, pages, descriptors);
  checkEntries(reader, pages, tables.entries);
  checkReserves(reader, pages, tables);
  checkZones(reader, memory.zones, descriptors);
  checkSlabs(reader, memory.caches, descriptors);
  checkStructs(reader, pages);
  return memory;
}
