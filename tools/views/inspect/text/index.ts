// Each view of `inspect`: its part of the JSON, and its text.

import type { Pid } from "../../../../kernel/include/types.ts";
import { UsageError } from "../../../base/usage-error.ts";
import type { Dump } from "../../../state/dump.ts";
import type { Inspection } from "../../../state/inspection/model.ts";
import { directoryFor } from "../../../state/inspection/spaces.ts";
import { entriesOf } from "../../../state/page-tables.ts";
import { difference } from "../difference.ts";
import { hexDump } from "../hex-dump.ts";
import { translate } from "../translate.ts";
import { UNIX_FLAGS, type UnixFlag, unixViews } from "../unix/text/index.ts";
import { whatIs } from "../what-is.ts";
import { parseAddress, parseRange } from "./addresses.ts";
import { showAllocations, showFreeList, showPools } from "./heap.ts";
import { showChanges, showWords } from "./memory.ts";
import { showFrames, showPageTables, showSwap } from "./paging.ts";
import { showProcesses, showQueues, showSemaphores } from "./processes.ts";
import { showProblems } from "./summary.ts";

export interface View {
  readonly title: string;
  readonly json: Readonly<Record<string, unknown>>;
  readonly text: () => readonly string[];
}

/** The views that show one part of the inspection: the title, that part, and how it is shown. */
const PARTS = {
  freeList: ["Free list", "freeList", showFreeList],
  pools: ["Pools", "pools", showPools],
  allocations: ["Allocations", "allocations", showAllocations],
  processes: ["Processes", "processes", showProcesses],
  semaphores: ["Semaphores", "semaphores", showSemaphores],
  queues: ["Queues", "queues", showQueues],
  frames: ["Frames", "paging", showFrames],
  swap: ["Swap", "paging", showSwap],
  problems: ["Problems", "problems", showProblems],
} as const;

export interface ViewFlags
  extends Partial<Readonly<Record<keyof typeof PARTS | UnixFlag | "pageTables", boolean>>> {
  readonly pid?: Pid;
  readonly translate?: string;
  readonly what?: string;
  readonly hex?: string;
}

export function chosenViews(dump: Dump, inspection: Inspection, flags: ViewFlags): View[] {
  const unixFlags = UNIX_FLAGS.filter((flag) => flags[flag] && (inspection.unix || !(flag in PARTS)));
  const parts = Object.entries(PARTS).filter(
    ([flag]) => flags[flag as keyof typeof PARTS] && !unixFlags.includes(flag as UnixFlag),
  );
  const views: View[] = parts.map(([, [title, part, show]]) => ({
    title,
    json: { [part]: inspection[part] },
    text: (): string[] => show(inspection),
  }));
  views.push(...unixViews(inspection, unixFlags));

  const pid = chosenPid(inspection, flags.pid);
  if (flags.pageTables) {
    const directory = directoryFor(dump, inspection, pid) ?? null;
    const entries = directory === null ? [] : [...entriesOf(dump, directory)];
    const text = (): string[] => showPageTables(dump, directory, entries);
    views.push({
      title: `Page tables of pid ${pid}`,
      json: { pageTables: { pid, directory, entries } },
      text,
    });
  }
  if (flags.translate !== undefined) {
    const translation = translate(dump, inspection, pid, parseAddress(dump, flags.translate));
    const text = (): string[] => translation.steps.map((step, index) => `${index + 1}. ${step}`);
    views.push({ title: `Translation of ${flags.translate}`, json: { translation }, text });
  }
  if (flags.what !== undefined) {
    const address = parseAddress(dump, flags.what);
    const descriptions = whatIs(dump, inspection, pid, address);
    views.push({
      title: `At ${flags.what}`,
      json: { what: { pid, address, descriptions } },
      text: (): string[] => descriptions,
    });
  }
  if (flags.hex !== undefined) {
    const words = hexDump(dump, inspection, pid, ...parseRange(dump, flags.hex));
    views.push({ title: `Words at ${flags.hex}`, json: { words }, text: (): string[] => showWords(words) });
  }
  return views;
}

export function differenceView(first: Inspection, second: Inspection): View {
  const changes = difference(first, second);
  return { title: "Changes", json: { changes }, text: (): string[] => showChanges(changes) };
}

function chosenPid({ processes }: Inspection, given: Pid | undefined): Pid {
  if (given === undefined) return processes.find(({ state }) => state === "PR_CURR")?.pid ?? 0;
  if (processes.some(({ pid }) => pid === given)) return given;
  throw new UsageError(
    `the dump has no process ${given}; its pids are ${processes.map(({ pid }) => pid).join(", ")}`,
  );
}
