import { hex } from "../../../../kernel/include/hex.ts";
import { table } from "../../../base/text/table.ts";
import { counted } from "../../../base/text/wording.ts";
import { atPlace } from "../../../findings/render.ts";
import type { Inspection } from "../../../state/inspection/model.ts";
import type { UnixMemory } from "../../../state/inspection/unix/model.ts";
import { endOf } from "../../../state/ranges.ts";
import { heapLine, poolTable } from "./heap.ts";
import { pagingLine } from "./paging.ts";
import { processTable } from "./processes.ts";

const FORMATS = { "xinu-mem": "A dump from xinu-mem", qemu: "A QEMU core", raw: "A raw image" } as const;
/** Each list is cut to this many rows, so that the summary fits on one screen. */
const MOST_ROWS = 6;

export function showSummary(inspection: Inspection): string[] {
  const { dump, memoryMap, pools, processes, paging, unix, findings } = inspection;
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
    ...(paging ? [`Paging: ${pagingLine(paging, unix)}`] : []),
    ...(unix ? [`Unix:   ${unixLine(unix)}`] : []),
    ...(pools.length > 0 ? ["", ...firstFew(pools, poolTable, "--pools")] : []),
    "",
    ...firstFew(processes, processTable, "--processes"),
    "",
    ...firstFew(
      findings,
      (some) => some.map((one) => `The run reported: ${one.kind}${atPlace(one)}`),
      "--json",
    ),
    ...(inspection.problems.length > 0 ? [`${counted(inspection.problems.length, "problem")}:`] : []),
    ...firstFew(inspection.problems, (problems) => showProblems({ problems }), "--problems"),
  ];
}

/** Shows the start of a list, and names the flag that shows it all. */
function firstFew<Item>(items: readonly Item[], show: (some: Item[]) => string[], flag: string): string[] {
  const more = items.length - MOST_ROWS;
  return [...show(items.slice(0, MOST_ROWS)), ...(more > 0 ? [`and ${more} more: see ${flag}`] : [])];
}

function unixLine({ spaces, objects, files, caches }: UnixMemory): string {
  return [
    counted(spaces.length, "address space"),
    counted(spaces.flatMap(({ regions }) => regions).length, "region"),
    counted(objects.length, "object"),
    counted(files.length, "file"),
    counted(caches.flatMap(({ slabs }) => slabs).length, "slab"),
  ].join(", ");
}

export function showProblems({ problems }: Pick<Inspection, "problems">): string[] {
  if (problems.length === 0) return ["No problem found."];
  return problems.map(({ kind, address, message }) => `${kind} at ${hex(address)}: ${message}`);
}
