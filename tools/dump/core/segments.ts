// Memory as ELF segments. Each holds a run of pages, and stands for the zeros that follow them as well.

import type { Pid } from "../../../kernel/include/types.ts";
import { PAGE_SIZE } from "../../../machine/ram.ts";
import { PT_LOAD } from "../../binary/elf/elf-file.ts";
import type { Dump } from "../../state/dump.ts";
import type { LiveTarget } from "../../state/target.ts";
import type { Segment } from "./elf-core.ts";
import { NOT_PHYSICAL, PT_HIGH_RAM } from "./format.ts";
import { isZero } from "./pages.ts";
import { soundRegions } from "./regions.ts";

/** ELF counts segments in 16 bits. This many each are allowed for low RAM, high RAM and the private heap. */
const MOST_SEGMENTS = 20_000;

type PageRun = Pick<Segment, "virtualAddress" | "pieces" | "memorySize">;

export function ramSegments({ ram, memory, code, isWholeKernel }: LiveTarget): Segment[] {
  // Where a core has no bytes gdb takes the program's, so a variable that has become 0 would show its first value.
  const isLoaded = (page: number): boolean =>
    code?.image.segments.some(
      ({ address, bytes }) => page + PAGE_SIZE > address && page < address + bytes.length,
    ) ?? false;
  // On a large machine, whole groups of pages are kept or left out, to bound the number of segments.
  const groupBytes = PAGE_SIZE * Math.ceil(ram.size / PAGE_SIZE / (2 * MOST_SEGMENTS));
  const segments = (type: number, start: number, end: number): Segment[] =>
    runsOf(start, end, groupBytes, (group) => {
      const groupEnd = Math.min(group + groupBytes, end);
      for (let page = group; page < groupEnd; page += PAGE_SIZE)
        if (isLoaded(page) || !isZero(ram.read(page, PAGE_SIZE))) return ram.read(group, groupEnd - group);
      return undefined;
    }).map((run) => ({ ...run, type, physicalAddress: run.virtualAddress }));
  const high = isWholeKernel ? ram.size : Math.min(memory.privateStart, ram.size);
  return [...segments(PT_LOAD, 0, high), ...segments(PT_HIGH_RAM, high, ram.size)];
}

/** A copy of one process's private heap, or of its regions, at their virtual addresses: from frames and from the disk. */
export function privateSegments(target: LiveTarget, dump: Dump, pid: Pid): Segment[] {
  const contents = (address: number): Uint8Array | undefined => {
    const page = target.pageAt(pid, address);
    return page && !isZero(page) ? page : undefined;
  };
  const start = target.memory.privateStart;
  const heapBytes = (target.frames?.spaceOf(pid).unsigned("vpages") ?? 0) * PAGE_SIZE;
  return (soundRegions(dump, pid) ?? [{ start, end: Math.min(start + heapBytes, 2 ** 32) }])
    .flatMap(({ start, end }) => runsOf(start, end, PAGE_SIZE, contents))
    .slice(0, MOST_SEGMENTS)
    .map((run) => ({ ...run, type: PT_LOAD, physicalAddress: NOT_PHYSICAL }));
}

/** Covers a range, `step` bytes at a time. `contents` gives nothing for zeros. */
function runsOf(
  start: number,
  end: number,
  step: number,
  contents: (address: number) => Uint8Array | undefined,
): PageRun[] {
  const runs: { virtualAddress: number; pieces: Uint8Array[]; memorySize: number }[] = [];
  let inZeros = false;
  for (let address = start; address < end; address += step) {
    const piece = contents(address);
    if (address === start || (piece && inZeros))
      runs.push({ virtualAddress: address, pieces: [], memorySize: 0 });
    const run = runs[runs.length - 1];
    if (piece) run.pieces.push(piece);
    run.memorySize += Math.min(step, end - address);
    inZeros = !piece;
  }
  return runs;
}
