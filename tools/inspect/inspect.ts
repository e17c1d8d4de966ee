import type { Dump } from "../dump/dump.ts";
import type { Inspection } from "./inspection.ts";
import { heapBounds, readFreeList, summariseHeap } from "./read/free-list.ts";
import { memoryMapOf } from "./read/memory-map.ts";
import { PagingReader } from "./read/paging.ts";
import { readPools } from "./read/pools.ts";
import { readProcesses } from "./read/processes.ts";
import { Queues } from "./read/queues.ts";
import { Reader } from "./read/reader.ts";

/** Reads every kernel structure in a dump, and checks each. It changes nothing, and trusts no byte. */
export function inspect(dump: Dump): Inspection {
  const reader = new Reader(dump);
  const { paging } = dump.layout;
  const bounds = heapBounds(reader);
  const freeList = reader.attempt("the free list", [], () => readFreeList(reader, bounds));
  const processes = reader.attempt("the process table", [], () => readProcesses(reader, bounds, freeList));
  const queues = new Queues(reader, processes);
  const semaphores = reader.attempt("the semaphore table", [], () => queues.semaphores());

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
    processes,
    semaphores,
    queues: reader.attempt("a queue", { ready: [], sleep: [] }, () => queues.schedulerQueues()),
    paging: paging
      ? reader.attempt("a paging table", null, () =>
          new PagingReader(reader, paging, dump.tableFormat).read(),
        )
      : null,
    allocations: dump.run?.allocations ?? null,
    findings: dump.run?.findings ?? [],
    problems: reader.problems,
  };
}
