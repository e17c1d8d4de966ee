// A dump as a page of one step.
import { NULLPROC } from "../../kernel/constants.ts";
import { WORD } from "../../kernel/layouts.ts";
import { PAGE_SIZE } from "../../machine/ram.ts";
import type { Allocation, Dump } from "../dump/dump.ts";
import type { Inspection, Pool } from "../inspect/inspection.ts";
import { Labels } from "../inspect/labels.ts";
import { counted } from "../report/wording.ts";
import { clipped, pageFinding, unlisted } from "./findings.ts";
import { gapsIn } from "./gaps.ts";
import { type Extent, type Facts, keyOf, MOST, type PageData, type Thing, type UsedBlock } from "./model.ts";
import { Spots } from "./spots.ts";
import { firstShown, MOST_WORDS, shownWords } from "./words.ts";

/** With no more things than this, there is room for more of each one's bytes. */
const FEW_THINGS = 1000;
const MOST_PROCESSES = 1000;
const MOST_POOLS = 40;
const UNIX_NOTE =
  "A shared frame is drawn with its first mapping. One that no process maps, such as a slab or a cached page, is drawn as pid 0's, with its page's offset in its object.";

export function dumpData(dump: Dump, inspection: Inspection, title: string): PageData {
  const { heap, freeList, paging, unix, findings, problems } = inspection;
  const spots = new Spots(false);
  const put = thingsOf(dump, inspection, spots);
  const { reason, format, assumptions } = inspection.dump;
  const caption = `${counted(heap.free, "byte")} are on the free list, and its largest block has ${counted(heap.largest, "byte")}.`;
  const listCut = freeList.length > MOST.free ? `only its first ${MOST.free} blocks are drawn` : undefined;
  return {
    title,
    kind: "dump",
    summary: clipped(reason === null ? `a ${format === "raw" ? "raw" : "QEMU"} dump` : `dump: ${reason}`),
    heap: { address: heap.address, length: heap.length },
    paging:
      paging && (unix ?? paging).frames.length > 0
        ? {
            frames: paging.frameCount,
            policy: unix && unix.reclaim !== "policy" ? unix.reclaim : paging.policy,
          }
        : null,
    steps: [
      { event: 0, caption, free: heap.free, listCut, hand: paging?.hand ?? 0, fresh: true, put, drop: [] },
    ],
    findings: [
      ...problems
        .slice(0, MOST.findings)
        .map((problem) => ({ ...problem, severity: "error" as const, places: [], notes: [] })),
      ...findings.slice(0, MOST.findings).map((finding) => pageFinding(finding, spots)),
    ],
    spots: spots.all,
    excerpts: spots.excerpts,
    notes: [
      ...assumptions,
      ...(unix ? [UNIX_NOTE] : []),
      ...(inspection.allocations ? [] : ["This dump does not record who allocated what."]),
      ...(inspection.processes.length > MOST_PROCESSES
        ? [`Only ${MOST_PROCESSES} processes are drawn.`]
        : []),
      ...(inspection.pools.length > MOST_POOLS ? [`Only ${MOST_POOLS} pools are drawn.`] : []),
      ...unlisted(problems.length, "problem"),
      ...unlisted(findings.length, "finding"),
    ],
  };
}

function thingsOf(dump: Dump, inspection: Inspection, spots: Spots): Thing[] {
  const known: Facts[] = [
    ...inspection.freeList.slice(0, MOST.free).map((range): Facts => ({ kind: "free", ...range })),
    ...usedBlocks(dump, inspection).slice(0, MOST.blocks),
  ];
  const all: Facts[] = [
    ...known,
    ...unknownBlocks(inspection, known),
    ...inspection.pools.slice(0, MOST_POOLS).flatMap((pool) => poolAndBuffers(dump, pool)),
    ...processes(dump, inspection),
    ...frames(dump, inspection),
    ...unmappedFrames(inspection),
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
      origin: allocation && spots.add(allocation),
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
  const stacks = processes.map(({ pid, stackBase, stackLength }) =>
    block("stack", `stack ${pid}`, stackBase + WORD - Math.ceil(stackLength / 8) * 8, stackLength),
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

/** From one hidden ID to the next. */
function strideOf({ size, buffers }: Pool): number {
  if (size !== null) return WORD + size;
  return buffers.length > 1 ? buffers[1].address - buffers[0].address : WORD;
}

function poolAndBuffers(dump: Dump, pool: Pool): Facts[] {
  const { id, size, count, waiters, buffers } = pool;
  return [
    {
      kind: "pool",
      ...rowOf(dump, "buftab", "bpentry", id),
      id,
      size,
      count,
      waiters,
      buffers: buffers.length,
    },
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
  return inspection.processes.slice(0, MOST_PROCESSES).map(({ pid, name, state, priority, semaphore }) => ({
    kind: "process",
    ...rowOf(dump, "proctab", "procent", pid),
    pid,
    name,
    state,
    priority,
    semaphore,
  }));
}

function frames({ layout }: Dump, { paging }: Inspection): Facts[] {
  return (paging?.frames ?? [])
    .filter(({ frame }) => frame < MOST.frames)
    .map(({ frame, address, state, pid, page, use, modify, savedDirty }) => ({
      kind: "frame",
      length: PAGE_SIZE,
      page: (page - (layout.paging?.privateHeap ?? 0)) / PAGE_SIZE,
      loading: state === "loading",
      frame,
      address,
      pid,
      use,
      modify,
      savedDirty,
    }));
}

function unmappedFrames({ unix }: Inspection): Facts[] {
  return (unix?.frames ?? [])
    .filter(({ frame, mappings }) => frame < MOST.frames && mappings.length === 0)
    .map(({ frame, address, state, offset, use, modify, savedDirty }) => ({
      kind: "frame",
      length: PAGE_SIZE,
      page: offset,
      loading: state === "loading",
      frame,
      address,
      pid: NULLPROC,
      use,
      modify,
      savedDirty,
    }));
}

function rowOf({ layout }: Dump, table: string, struct: "bpentry" | "procent", index: number): Extent {
  const length = layout.structs[struct].size;
  return { address: (layout.variables[table]?.address ?? 0) + index * length, length };
}
