// All that the page of a dump draws, each thing with its labelled bytes.

import { WORD } from "../../../../kernel/include/layouts.ts";
import { PAGE_SIZE } from "../../../../machine/ram.ts";
import type { Allocation, Dump } from "../../../state/dump.ts";
import type { Inspection, Pool } from "../../../state/inspection/model.ts";
import { stackOf } from "../../../state/ranges.ts";
import { rowOf } from "../../../state/tables.ts";
import { Labels } from "../../inspect/labels.ts";
import { gapsIn } from "../gaps.ts";
import { type Extent, type Facts, keyOf, MOST, type Thing, type UsedBlock } from "../model.ts";
import type { SourcePlaces } from "../source-places.ts";
import { firstShown, MOST_WORDS, shownWords } from "../words.ts";
import { framesOf } from "./frames.ts";

/** With no more things than this, there is room for more of each one's bytes. */
const FEW_THINGS = 1000;

export function thingsOf(dump: Dump, inspection: Inspection, sourcePlaces: SourcePlaces): Thing[] {
  const known: Facts[] = [
    ...inspection.freeList.slice(0, MOST.free).map((range): Facts => ({ kind: "free", ...range })),
    ...usedBlocks(dump, inspection).slice(0, MOST.blocks),
  ];
  const all: Facts[] = [
    ...known,
    ...unknownBlocks(inspection, known),
    ...inspection.pools.slice(0, MOST.pools).flatMap((pool) => poolAndBuffers(dump, pool)),
    ...processes(dump, inspection),
    ...framesOf(dump, inspection),
  ];
  const labels = new Labels(dump, inspection);
  const mostWords = all.length > FEW_THINGS ? MOST_WORDS : 4 * MOST_WORDS;
  const byAddress = new Map(inspection.allocations?.map((allocation) => [allocation.address, allocation]));
  const allocationOf = (facts: Facts): Allocation | undefined => {
    if (facts.kind === "block") return byAddress.get(facts.address);
    if (facts.kind === "buffer") return byAddress.get(facts.address + WORD);
    if (facts.kind !== "frame") return undefined;
    const page = (dump.layout.paging?.privateHeap ?? 0) + facts.page * PAGE_SIZE;
    return inspection.allocations?.find(
      ({ source, pid, address, size }) =>
        source === "vgetmem" && pid === facts.pid && address < page + PAGE_SIZE && address + size > page,
    );
  };

  return all.map((facts): Thing => {
    const address = firstShown(facts, mostWords);
    const words = shownWords(dump.ram, facts, mostWords);
    const names = words.map((_, index) => labels.at(address + index * WORD) ?? "");
    const allocation = allocationOf(facts);
    return {
      key: keyOf(facts.kind, facts.address),
      facts,
      origin: allocation && sourcePlaces.add(allocation),
      bytes: { address, words, labels: names.slice(0, names.findLastIndex(Boolean) + 1), event: 0 },
    };
  });
}

function usedBlocks(dump: Dump, { processes, pools, allocations }: Inspection): UsedBlock[] {
  const block = (role: UsedBlock["role"], name: string, address: number, size: number): UsedBlock => ({
    kind: "block",
    role,
    name,
    address,
    length: Math.ceil(size / 8) * 8,
  });
  const stacks = processes.map((process) =>
    block("stack", `stack ${process.pid}`, stackOf(process).address, process.stackLength),
  );
  const poolBlocks = pools.flatMap((pool) => {
    const extent = dump.run?.pools.find(({ id }) => id === pool.id);
    return extent ? block("pool", `pool ${pool.id}`, extent.address, extent.buffers * strideOf(pool)) : [];
  });
  const named = new Set(stacks.map(({ address }) => address));
  const others = (allocations ?? []).flatMap(({ source, address, size }) =>
    (source === "getmem" || source === "getstk") && !named.has(address)
      ? block(source === "getstk" ? "stack" : source, source, address, size)
      : [],
  );
  return [...stacks, ...poolBlocks, ...others];
}

/** The rest of the heap, cut at each damaged structure so that its bytes can be seen. */
function unknownBlocks({ heap, problems }: Inspection, known: readonly Extent[]): UsedBlock[] {
  const damaged = new Set(problems.slice(0, MOST.findings).map(({ address }) => address));
  const cuts = [...damaged].map((address) => ({ address, length: 0 }));
  return gapsIn(heap, [...known, ...cuts]).map((gap) =>
    damaged.has(gap.address)
      ? { kind: "block", role: "damaged", name: "damaged", ...gap }
      : { kind: "block", role: "unknown", name: "not itemised", ...gap },
  );
}

/** The distance from one buffer's hidden ID to the next. */
function strideOf({ size, buffers }: Pool): number {
  if (size !== null) return WORD + size;
  return buffers.length > 1 ? buffers[1].address - buffers[0].address : WORD;
}

function poolAndBuffers(dump: Dump, pool: Pool): Facts[] {
  const { id, size, count, waiters, buffers } = pool;
  const { extent } = rowOf(dump, "buftab", id);
  return [
    { kind: "pool", ...extent, id, size, count, waiters, buffers: buffers.length },
    ...buffers.slice(0, MOST.buffersOfPool).map(
      ({ address, hiddenId }): Facts => ({
        kind: "buffer",
        address: address - WORD,
        length: strideOf(pool),
        pool: id,
        taken: hiddenId !== null,
      }),
    ),
  ];
}

function processes(dump: Dump, inspection: Inspection): Facts[] {
  return inspection.processes.slice(0, MOST.processes).map(({ pid, name, state, priority, semaphore }) => ({
    kind: "process",
    ...rowOf(dump, "proctab", pid).extent,
    pid,
    name,
    state,
    priority,
    semaphore,
  }));
}
