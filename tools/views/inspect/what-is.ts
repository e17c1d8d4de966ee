import { hex } from "../../../kernel/include/hex.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import { PAGE_OFFSET } from "../../../machine/ram.ts";
import { counted } from "../../base/text/wording.ts";
import { atLine } from "../../findings/render.ts";
import type { Dump } from "../../state/dump.ts";
import type { Inspection } from "../../state/inspection/model.ts";
import { Pages } from "../../state/inspection/unix/pages.ts";
import { labelOf } from "../../state/processes.ts";
import { holds, stackOf } from "../../state/ranges.ts";
import { into } from "./into.ts";
import { Labels } from "./labels.ts";
import { usesOfFrame } from "./paging-pages.ts";
import { translate } from "./translate.ts";
import { describeBacking } from "./unix/translate.ts";
import { whatIsInFrame } from "./unix/what-is.ts";

/** All that is known of an address as a process sees it, from the largest thing that holds it to the smallest. */
export function whatIs(dump: Dump, inspection: Inspection, pid: Pid, address: number): string[] {
  const { unix } = inspection;
  const { physical, place, slot, region: mapped, page: located } = translate(dump, inspection, pid, address);
  const space = inspection.paging?.spaces.find(
    (candidate) => candidate.pid === pid && holds(candidate, address),
  );
  const free = space?.freeList.find((range) => holds(range, address));
  const inPrivateHeap = (): string[] => [
    ...(free ? [into(address, free.address, `a free range of ${counted(free.length, "byte")}`)] : []),
    ...allocationAt(inspection, address, pid),
  ];
  if (unix && mapped && located)
    return [...describeBacking(new Pages(dump, unix), { region: mapped, page: located }), ...inPrivateHeap()];
  if (space && !unix) {
    const absent = place === "swap" ? `in swap slot ${slot}` : "all zeros, and has no frame";
    const page = place === "ram" ? `in RAM, at ${hex(physical ?? 0)}` : absent;
    return [`in the private heap of pid ${pid}; its page is ${page}`, ...inPrivateHeap()];
  }
  const isOurs = dump.layout.paging !== undefined;
  if (physical === null)
    return [isOurs ? `not mapped for pid ${pid}` : `in a page that is not present for pid ${pid}`];
  if (physical >= dump.ram.size) return ["beyond the end of the dump"];

  const region = inspection.memoryMap.find((candidate) => holds(candidate, physical));
  const word = physical - (physical % 4);
  const label = new Labels(dump, inspection).at(word);
  const uses = isOurs ? [] : usesOfFrame(dump, inspection, physical);
  // A student's kernel may have a backing store, or free frames, anywhere.
  const elsewhere = isOurs
    ? "in memory that the kernel does not use"
    : "outside the kernel's image and its heap";
  return [
    ...(region ? [`in the ${region.name}`] : uses.length > 0 ? [] : [elsewhere]),
    ...uses,
    ...(region?.name === "heap" ? inHeap(dump, inspection, physical, pid) : []),
    ...(unix ? whatIsInFrame(unix, physical) : inFrame(inspection, physical)),
    ...(label ? [`the word at ${hex(word)} is ${label}`] : []),
  ];
}

function inFrame({ paging }: Inspection, physical: number): string[] {
  const found = paging?.frames.find(({ address }) => address === physical - (physical & PAGE_OFFSET));
  if (!found) return [];
  const { address, frame, page, pid } = found;
  return [into(physical, address, `frame ${frame}, which holds page ${hex(page)} of pid ${pid}`)];
}

function inHeap(dump: Dump, inspection: Inspection, address: number, pid: Pid): string[] {
  const free = inspection.freeList.find((block) => holds(block, address));
  if (free) return [into(address, free.address, `a free block of ${counted(free.length, "byte")}`)];

  const owner = inspection.processes.find((process) => holds(stackOf(process), address));
  if (owner)
    return [
      `in the stack of ${labelOf(dump, owner.pid)}, ${counted(owner.stackBase + 4 - address, "byte")} below its top`,
    ];

  for (const { id, size, buffers } of inspection.pools) {
    // Without bpsize, only a buffer's first word is certain to be part of it.
    const buffer = buffers.find(
      (candidate) => address >= candidate.address - 4 && address < candidate.address + (size ?? 4),
    );
    if (!buffer) continue;
    const what = `${buffer.hiddenId === null ? "a free buffer" : "a buffer in use"} of pool ${id}`;
    const where =
      address < buffer.address
        ? `just before ${what}, at ${hex(buffer.address)}`
        : into(address, buffer.address, what);
    return [where, ...allocationAt(inspection, buffer.address, pid).filter(() => buffer.hiddenId !== null)];
  }
  const allocation = allocationAt(inspection, address, pid);
  return allocation.length > 0
    ? allocation
    : ["not on the free list, so it is allocated, or is the padding of a block"];
}

function allocationAt({ allocations }: Inspection, address: number, pid: Pid): string[] {
  const found = allocations?.find(
    (block) =>
      holds({ address: block.address, length: block.size }, address) &&
      (block.source !== "vgetmem" || block.pid === pid),
  );
  if (!found) return [];
  const what = `${counted(found.size, "byte")} that pid ${found.pid} got from ${found.source}${atLine(found)}`;
  return [into(address, found.address, what)];
}
