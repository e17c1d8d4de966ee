// The free list, the pools and the allocations, as text.
import { hex } from "../../../../kernel/include/hex.ts";
import { table } from "../../../base/text/table.ts";
import { counted } from "../../../base/text/wording.ts";
import { position } from "../../../findings/render.ts";
import type { Inspection, Pool } from "../../../state/inspection/model.ts";
import { endOf } from "../../../state/ranges.ts";

/** The problems with which the list is still followed to its end. */
const WHOLE_LIST = ["free-list-total", "free-list-adjacent"];

export function heapLine({ heap, freeList, problems }: Inspection): string {
  const shares = `the largest has ${heap.largest.toLocaleString("en-US")}; fragmentation ${(100 * heap.fragmentation).toFixed(1)}%`;
  const isDamaged = problems.some(({ kind }) => kind.startsWith("free-list") && !WHOLE_LIST.includes(kind));
  const blocks = `${counted(freeList.length, "block")}${isDamaged ? ", as far as the damaged list shows" : ""}`;
  return `${counted(heap.free, "byte")} free in ${blocks}; ${shares}`;
}

export function showFreeList(inspection: Inspection): string[] {
  const { freeList } = inspection;
  const rows = freeList.map((block, index) => [
    hex(block.address),
    hex(endOf(block)),
    block.length,
    index + 1 < freeList.length ? freeList[index + 1].address - endOf(block) : "",
  ]);
  return [
    heapLine(inspection),
    ...(rows.length > 0 ? table(["address", "end", "length", "in use after it"], rows) : []),
  ];
}

export function poolTable(pools: readonly Pool[]): string[] {
  const rows = pools.map(({ id, size, free, semaphore, count, waiters }) => [
    id,
    size ?? "?",
    free,
    semaphore,
    count ?? "?",
    waiters.join(" "),
  ]);
  return table(["pool", "size", "free", "semaphore", "count", "waiting pids"], rows);
}

export function showPools({ pools, dump }: Inspection): string[] {
  if (pools.length === 0) return ["none"];
  const buffers = pools.flatMap(({ id, buffers }) =>
    buffers.map(({ address, hiddenId }) => [
      id,
      hex(address),
      hiddenId === null ? "free" : "in use",
      hiddenId ?? "",
    ]),
  );
  return [
    ...poolTable(pools),
    "",
    ...table(["pool", "buffer", "state", "hidden ID"], buffers),
    ...(dump.format === "xinu-mem"
      ? []
      : [
          "Xinu does not record where a pool lies, so a buffer in use is listed only if it is between free ones.",
        ]),
  ];
}

export function showAllocations({ allocations }: Inspection): string[] {
  if (!allocations) return ["not recorded: only a run with the checker on keeps them"];
  const rows = allocations.map((block) => [
    hex(block.address),
    block.size,
    block.source,
    block.pid,
    block.line === null ? "" : `${position(block)} in ${block.function}`,
  ]);
  return table(["address", "size", "from", "pid", "allocated at"], rows);
}
