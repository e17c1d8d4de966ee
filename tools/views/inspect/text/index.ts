// Each view of `inspect`: its part of the JSON, and its text.

import type { Pid } from "../../../../kernel/include/types.ts";
import type { Dump } from "../../../state/dump.ts";
import { directoryFor } from "../../../state/inspection/directories.ts";
import type { Inspection } from "../../../state/inspection/model.ts";
import { entriesOf } from "../../../state/page-tables.ts";
import { difference } from "../difference.ts";
import { hexDump } from "../hex-dump.ts";
import { translate } from "../translate.ts";
import { showCaches, showZones } from "../unix/text/allocators.ts";
import { showFiles } from "../unix/text/files.ts";
import { showCounters, showDescriptors, showPageQueues, showSwapMap } from "../unix/text/frames.ts";
import { showObjects, showSpaces } from "../unix/text/spaces.ts";
import { whatIs } from "../what-is.ts";
import { parseAddress, parseRange } from "./addresses.ts";
import { showAllocations, showFreeList, showPools } from "./heap.ts";
import { showChanges, showWords } from "./memory.ts";
import { showFrames, showPageTables, showSwap } from "./paging.ts";
import { chosenPid, withDirectory } from "./process-choice.ts";
import { showPorts, showProcesses, showQueues, showSemaphores } from "./processes.ts";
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
  ports: ["Ports", "ports", showPorts],
  queues: ["Queues", "queues", showQueues],
  frames: ["Frames", "paging", showFrames],
  swap: ["Swap", "paging", showSwap],
  problems: ["Problems", "problems", showProblems],
} as const;

/** The same for the parts of `unix`. In a dump that has those, `frames` and `swap` take the place of Xinu's. */
const UNIX_PARTS = {
  maps: ["Address spaces", ["spaces"], showSpaces],
  objects: ["Objects", ["objects"], showObjects],
  files: ["Files", ["files"], showFiles],
  frames: ["Frames", ["frames"], showDescriptors],
  pageQueues: ["Page queues", ["queues", "variables"], showPageQueues],
  swap: ["Swap", ["swap"], showSwapMap],
  zones: ["Zones", ["zones"], showZones],
  slabs: ["Slab caches", ["caches"], showCaches],
  counters: ["Counters", ["counters"], showCounters],
} as const;

type Flag = keyof typeof PARTS;
type UnixFlag = keyof typeof UNIX_PARTS;

export const UNIX_FLAGS = Object.keys(UNIX_PARTS) as readonly UnixFlag[];

export interface ViewFlags extends Partial<Readonly<Record<Flag | UnixFlag | "pageTables", boolean>>> {
  readonly pid?: Pid;
  readonly cr3?: string;
  readonly translate?: string;
  readonly what?: string;
  readonly hex?: string;
}

export function chosenViews(dump: Dump, inspection: Inspection, flags: ViewFlags): View[] {
  const views: View[] = [];
  const add = (title: string, json: View["json"], text: View["text"]): number =>
    views.push({ title, json, text });
  const { unix, paging } = inspection;

  for (const [flag, [title, part, show]] of Object.entries(PARTS))
    if (flags[flag as Flag] && !(unix && flag in UNIX_PARTS))
      add(title, { [part]: inspection[part] }, () => show(inspection));

  const ofUnix = UNIX_FLAGS.filter((flag) => flags[flag] && (unix || !(flag in PARTS))).map(
    (flag) => UNIX_PARTS[flag],
  );
  // The JSON of views is merged key by key, so each has the one `unix` that holds the parts of all.
  const parts = unix && ofUnix.flatMap(([, names]) => names.map((name) => [name, unix[name]]));
  for (const [title, , show] of ofUnix)
    add(title, { unix: parts ? Object.fromEntries(parts) : null }, () =>
      unix && paging ? show(unix, paging) : ["this view needs a dump of a run with --unix"],
    );

  return isOfOneProcess(flags) ? [...views, ...processViews(dump, inspection, flags)] : views;
}

export function isOfOneProcess({ pageTables, translate, what, hex }: ViewFlags): boolean {
  return pageTables === true || (translate ?? what ?? hex) !== undefined;
}

function processViews(dump: Dump, found: Inspection, flags: ViewFlags): View[] {
  const views: View[] = [];
  const add = (title: string, json: View["json"], text: View["text"]): number =>
    views.push({ title, json, text });
  const pid = chosenPid(found, flags.pid);
  const inspection = withDirectory(dump, found, pid, flags.cr3);
  if (flags.pageTables) {
    const directory = directoryFor(dump, inspection, pid) ?? null;
    const entries = directory === null ? [] : [...entriesOf(dump, directory)];
    const pageTables = { pid, directory, entries };
    add(`Page tables of pid ${pid}`, { pageTables }, () => showPageTables(dump, directory, entries));
  }
  if (flags.translate !== undefined) {
    const translation = translate(dump, inspection, pid, parseAddress(dump, flags.translate));
    const steps = translation.steps.map((step, index) => `${index + 1}. ${step}`);
    add(`Translation of ${flags.translate}`, { translation }, () => steps);
  }
  if (flags.what !== undefined) {
    const address = parseAddress(dump, flags.what);
    const descriptions = whatIs(dump, inspection, pid, address);
    add(`At ${flags.what}`, { what: { pid, address, descriptions } }, () => descriptions);
  }
  if (flags.hex !== undefined) {
    const words = hexDump(dump, inspection, pid, ...parseRange(dump, flags.hex));
    add(`Words at ${flags.hex}`, { words }, () => showWords(words));
  }
  return views;
}

export function differenceView(first: Inspection, second: Inspection): View {
  const changes = difference(first, second);
  return { title: "Changes", json: { changes }, text: (): string[] => showChanges(changes) };
}
