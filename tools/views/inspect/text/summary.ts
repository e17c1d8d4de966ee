import { hex } from "../../../../kernel/include/hex.ts";
import { table } from "../../../base/text/table.ts";
import { counted } from "../../../base/text/wording.ts";
import { position } from "../../../findings/render.ts";
import type { Inspection } from "../../../state/inspection/model.ts";
import { endOf } from "../../../state/ranges.ts";
import { summaryLines } from "../unix/text/index.ts";
import { heapLine, poolTable } from "./heap.ts";
import { pagingLine } from "./paging.ts";
import { processTable } from "./processes.ts";

const FORMATS = { "xinu-mem": "A dump from xinu-mem", qemu: "A QEMU core", raw: "A raw image" } as const;
/** Of each list, so that the summary fits on one screen. */
const MOST_ROWS = 6;

export function showSummary(inspection: Inspection): string[] {
  const { dump, memoryMap, pools, processes, paging, unix, findings } = inspection;
  const first = <Item>(
    items: readonly Item[],
    show: (some: readonly Item[]) => string[],
    flag: string,
  ): string[] => [
    ...show(items.slice(0, MOST_ROWS)),
    ...(items.length > MOST_ROWS ? [`and ${items.length - MOST_ROWS} more: see ${flag}`] : []),
  ];
  const megabytes = Number((dump.ramBytes / 2 ** 20).toFixed(1));
  return [
    `${FORMATS[dump.format]}, with ${megabytes} MiB of RAM${dump.reason === null ? "" : `: ${dump.reason}`}`,
    "",
    ...table(
      [],
      memoryMap.map((region) => [
        region.name,
        `${hex(region.address)} to ${hex(endOf(region) - 1)}`,
        region.length,
      ]),
    ),
    "",
    `Heap:   ${heapLine(inspection)}`,
    ...(paging && !unix ? [`Paging: ${pagingLine(paging)}`] : []),
    ...(paging && unix ? summaryLines(unix, paging) : []),
    ...(pools.length > 0 ? ["", ...first(pools, poolTable, "--pools")] : []),
    "",
    ...first(processes, processTable, "--processes"),
    "",
    ...first(
      findings,
      (some) =>
        some.map(
          (finding) =>
            `The run reported: ${finding.kind}${finding.line === null ? "" : ` at ${position(finding)}`}`,
        ),
      "--json",
    ),
    ...(inspection.problems.length > 0 ? [`${counted(inspection.problems.length, "problem")}:`] : []),
    ...first(inspection.problems, (problems) => showProblems({ problems }), "--problems"),
  ];
}

export function showProblems({ problems }: Pick<Inspection, "problems">): string[] {
  if (problems.length === 0) return ["No problem found."];
  return problems.map(({ kind, address, message }) => `${kind} at ${hex(address)}: ${message}`);
}
