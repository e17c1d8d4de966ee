import { BP_MAXB, BP_MINB } from "../../../kernel/include/constants.ts";
import { hex } from "../../../kernel/include/hex.ts";
import type { PoolId } from "../../../kernel/include/types.ts";
import { POOL_ID_BYTES } from "../../../kernel/memory/bufpool.ts";
import { counted } from "../../base/text/wording.ts";
import { familyOf } from "../families.ts";
import { predatesSemaphores, readPoolList } from "../pools.ts";
import { livePids, stateOf } from "../processes.ts";
import type { Range } from "../ranges.ts";
import { holds } from "../ranges.ts";
import type { Row } from "../row.ts";
import { rowOf, rowsOf, scalarOf } from "../tables.ts";
import type { Pool, Semaphore } from "./model.ts";
import type { Reader } from "./reader.ts";

/** A slot is a buffer with the word before it. */
interface Slots {
  readonly first: number;
  readonly stride: number;
  readonly count: number;
}

/** More buffers than this are not guessed at. */
const MOST_INFERRED = 65536;

export function readPools(reader: Reader, heap: Range, semaphores: readonly Semaphore[]): Pool[] {
  const { variables } = reader.layout;
  const rows = rowsOf(reader.dump, "buftab");
  const nbpools = scalarOf(reader.dump, "nbpools") ?? 0;
  const isSane = nbpools >= 0 && nbpools <= rows.length;
  if (!isSane && variables.buftab)
    reader.report(
      "pool-table",
      variables.nbpools?.address ?? 0,
      `nbpools is ${nbpools}, and buftab has ${rows.length} rows`,
    );
  // If the count is damaged, the pools are the rows that were ever filled in.
  const used = isSane ? nbpools : rows.findLastIndex((row) => row.signed("bpsem") !== 0) + 1;
  return rows.slice(0, used).map((row, id) => readPool(reader, heap, semaphores, row, id));
}

function readPool(reader: Reader, heap: Range, semaphores: readonly Semaphore[], row: Row, id: PoolId): Pool {
  const size = row.has("bpsize") ? row.unsigned("bpsize") : null;
  const isSane = size !== null && size >= BP_MINB && size <= BP_MAXB;
  if (size !== null && !isSane)
    reader.report("pool-table", row.address, `pool ${id} has the impossible buffer size ${size}`);
  const stride = isSane ? size + POOL_ID_BYTES : undefined;
  const extent = reader.dump.run?.pools.findLast((pool) => pool.id === id);
  const known = extent && stride ? { first: extent.address, stride, count: extent.buffers } : undefined;

  const { free, whole } = followList(reader, heap, row, id, known);
  const semaphore = semaphores.find((candidate) => candidate.id === row.signed("bpsem"));
  if (!semaphore && !predatesSemaphores(reader.dump, id))
    reader.report(
      "pool-semaphore",
      row.address,
      `pool ${id} names semaphore ${row.signed("bpsem")}, which is not in use`,
    );
  else if (semaphore && whole) checkCount(reader, row, id, free.size, semaphore);

  const buffers = slotAddresses(known ?? (whole ? inferSlots([...free], stride) : undefined), free)
    .filter((slot) => reader.ram.contains(slot, POOL_ID_BYTES))
    .map((slot) => ({
      address: slot + POOL_ID_BYTES,
      hiddenId: free.has(slot) ? null : reader.ram.i32(slot),
    }));
  // Beyond a break in the list, a free buffer cannot be told from one whose ID is wrong.
  for (const { address, hiddenId } of whole ? buffers : [])
    if (hiddenId !== null && hiddenId !== id)
      reader.report(
        "pool-id",
        address - POOL_ID_BYTES,
        `the buffer at ${hex(address)} is not on the list of its pool, ${id}, and its hidden ID is ${hex(hiddenId)}`,
      );

  return {
    id,
    free: free.size,
    semaphore: row.signed("bpsem"),
    count: semaphore?.count ?? null,
    size,
    buffers,
    waiters: semaphore?.waiters ?? [],
  };
}

function followList(
  reader: Reader,
  heap: Range,
  row: Row,
  id: PoolId,
  slots: Slots | undefined,
): { free: ReadonlySet<number>; whole: boolean } {
  const { free, badLink } = readPoolList(reader.dump, id, (slot) => {
    if (!holds(heap, slot) || !reader.ram.contains(slot, POOL_ID_BYTES)) return "which is outside the heap";
    const index = slots ? (slot - slots.first) / slots.stride : 0;
    const isSlot =
      slot % familyOf(reader.layout).bufferAlignment === 0 &&
      Number.isInteger(index) &&
      index >= 0 &&
      index < (slots?.count ?? 1);
    return isSlot ? undefined : "which is not one of its buffers";
  });
  if (!badLink) return { free, whole: true };
  const { from, to, flaw = "so the list goes round in a circle" } = badLink;
  const source =
    free.size === 0 ? `pool ${id}` : `in pool ${id}, the free buffer at ${hex(from + POOL_ID_BYTES)}`;
  reader.report("pool-link", free.size === 0 ? row.address : from, `${source} links to ${hex(to)}, ${flaw}`);
  return { free, whole: false };
}

/** A process that has been signalled, but has not run yet, has a buffer waiting that the count leaves out. */
function checkCount(reader: Reader, row: Row, id: PoolId, free: number, { id: sem, count }: Semaphore): void {
  const woken = livePids(reader.dump).filter(
    (pid) =>
      stateOf(reader.dump, pid) !== "PR_WAIT" && rowOf(reader.dump, "proctab", pid).signed("prsem") === sem,
  );
  const surplus = free - Math.max(count, 0);
  if (surplus < 0 || surplus > woken.length)
    reader.report(
      "pool-count",
      row.address,
      `pool ${id} has ${counted(free, "buffer")} on its list, but the count of its semaphore is ${count}`,
    );
}

/** Whatever lies between two free buffers, at the spacing that all of them share, is a buffer too. */
function inferSlots(free: number[], knownStride: number | undefined): Slots | undefined {
  const [first, ...others] = free.sort((a, b) => a - b);
  const spacing = others.reduce(
    (divisor, slot) => greatestCommonDivisor(divisor, slot - first),
    knownStride ?? 0,
  );
  const count = (free[free.length - 1] - first) / spacing + 1;
  const fits = knownStride ? spacing === knownStride : spacing >= BP_MINB + POOL_ID_BYTES;
  return fits && count <= MOST_INFERRED ? { first, stride: spacing, count } : undefined;
}

function slotAddresses(slots: Slots | undefined, free: ReadonlySet<number>): number[] {
  if (!slots) return [...free].sort((a, b) => a - b);
  return Array.from({ length: slots.count }, (_, index) => slots.first + index * slots.stride);
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}
