import type { Dump } from "../dump.ts";
import { readDirectories } from "./directories.ts";
import { heapBounds, readFreeList, summariseHeap } from "./free-list.ts";
import { memoryMapOf } from "./memory-map.ts";
import type { Inspection, Process } from "./model.ts";
import { readPaging } from "./paging.ts";
import { readPools } from "./pools.ts";
import { readPorts } from "./ports.ts";
import { readProcesses } from "./processes.ts";
import { readSemaphores, schedulerQueues } from "./queues.ts";
import { Reader } from "./reader.ts";
import { withMappedFrames } from "./unix/as-paging.ts";
import { inspectUnix } from "./unix/inspect-unix.ts";
import { UnixReader } from "./unix/reader.ts";

/** Reads every kernel structure in a dump, and checks each. It changes nothing, and trusts no byte. */
export function inspect(dump: Dump): Inspection {
  const reader = new Reader(dump);
  const bounds = heapBounds(reader);
  const freeList = reader.attempt("the free list", [], () => readFreeList(reader, bounds));
  const processes = reader.attempt("the process table", [], () => readProcesses(reader, bounds, freeList));
  const semaphores = reader.attempt("the semaphore table", [], () => readSemaphores(reader, processes));

  return {
    dump: {
      format: dump.format,
      ramBytes: dump.ram.size,
      reason: dump.run?.reason ?? null,
      assumptions: dump.assumptions,
    },
    memoryMap: memoryMapOf(dump.layout, bounds),
    heap: summariseHeap(bounds, freeList),
    freeList,
    pools: reader.attempt("a pool", [], () => readPools(reader, bounds, semaphores)),
    ports: reader.attempt("a port", [], () => readPorts(reader, freeList, semaphores)),
    processes,
    semaphores,
    queues: reader.attempt("a queue", { ready: [], sleep: [] }, () => schedulerQueues(reader, processes)),
    ...virtualMemory(reader, processes),
    allocations: dump.run?.allocations ?? null,
    findings: dump.run?.findings ?? [],
    problems: reader.problems,
  };
}

function virtualMemory(
  reader: Reader,
  processes: readonly Process[],
): Pick<Inspection, "paging" | "unix" | "directories"> {
  const { paging: pagingLayout, unix: unixLayout } = reader.layout;
  if (!pagingLayout) return { paging: null, directories: readDirectories(reader.dump, processes) };
  const paging = reader.attempt("a paging table", null, () => readPaging(reader, pagingLayout));
  if (!paging || !unixLayout) return { paging };
  const unix = reader.attempt("a structure of the virtual memory", undefined, () =>
    inspectUnix(new UnixReader(reader, pagingLayout, unixLayout), paging.spaces, processes),
  );
  return unix ? { paging: withMappedFrames(paging, unix), unix } : { paging };
}
