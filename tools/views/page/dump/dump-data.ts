// A dump as a page of one step.

import { counted } from "../../../base/text/wording.ts";
import type { Dump } from "../../../state/dump.ts";
import type { Inspection } from "../../../state/inspection/model.ts";
import { clipped, pageFinding, unlisted } from "../findings.ts";
import { reclaimName } from "../frame-words.ts";
import { MOST, type PageData } from "../model.ts";
import { SourcePlaces } from "../source-places.ts";
import { thingsOf } from "./structures.ts";

const UNIX_NOTE =
  "An anonymous page is numbered as its first mapping has it. The bits of a shared page are those of all its mappings.";

export function dumpData(dump: Dump, inspection: Inspection, title: string): PageData {
  const { heap, freeList, paging, unix, findings, problems } = inspection;
  const sourcePlaces = new SourcePlaces(false);
  const put = thingsOf(dump, inspection, sourcePlaces);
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
        ? { frames: paging.frameCount, policy: reclaimName(unix?.reclaim) ?? paging.policy }
        : null,
    steps: [
      { event: 0, caption, free: heap.free, listCut, hand: paging?.hand ?? 0, fresh: true, put, drop: [] },
    ],
    findings: [
      ...problems
        .slice(0, MOST.findings)
        .map((problem) => ({ ...problem, severity: "error" as const, places: [], notes: [] })),
      ...findings.slice(0, MOST.findings).map((finding) => pageFinding(finding, sourcePlaces)),
    ],
    spots: sourcePlaces.all,
    excerpts: sourcePlaces.excerpts,
    notes: [
      ...assumptions,
      ...(unix ? [UNIX_NOTE] : []),
      ...(inspection.allocations ? [] : ["This dump does not record who allocated what."]),
      ...(inspection.processes.length > MOST.processes
        ? [`Only ${MOST.processes} processes are drawn.`]
        : []),
      ...(inspection.pools.length > MOST.pools ? [`Only ${MOST.pools} pools are drawn.`] : []),
      ...unlisted(problems.length, "problem"),
      ...unlisted(findings.length, "finding"),
    ],
  };
}
