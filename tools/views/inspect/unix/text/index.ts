// The views of a dump of a run with --unix. `frames` and `swap` take the place of Xinu's.
import { table } from "../../../../base/text/table.ts";
import { counted } from "../../../../base/text/wording.ts";
import type { Inspection, Paging } from "../../../../state/inspection/model.ts";
import type { UnixMemory } from "../../../../state/inspection/unix/model.ts";
import type { View } from "../../text/index.ts";
import { showCaches, showZones } from "./allocators.ts";
import { showFiles } from "./files.ts";
import { framesLine, showDescriptors, showPageQueues, showSwapMap } from "./frames.ts";
import { showObjects, showSpaces } from "./spaces.ts";

/** The title, the parts that --json prints, and how they are shown. */
const VIEWS = {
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

export type UnixFlag = keyof typeof VIEWS;

export const UNIX_FLAGS = Object.keys(VIEWS) as readonly UnixFlag[];

export function unixViews({ unix, paging }: Inspection, flags: readonly UnixFlag[]): View[] {
  // The JSON of views is merged key by key, so each has the one `unix` that holds the parts of all.
  const parts = flags.flatMap((flag) => VIEWS[flag][1]);
  const json = { unix: unix ? Object.fromEntries(parts.map((part) => [part, unix[part]])) : null };
  return flags.map((flag) => {
    const [title, , show] = VIEWS[flag];
    const text = (): string[] =>
      unix && paging ? show(unix, paging) : ["this view needs a dump of a run with --unix"];
    return { title, json, text };
  });
}

export function summaryLines(memory: UnixMemory, paging: Paging): string[] {
  const { spaces, objects, files, caches } = memory;
  const regions = spaces.reduce((sum, space) => sum + space.regions.length, 0);
  const slabs = caches.reduce((sum, cache) => sum + cache.slabs.length, 0);
  const counts = [
    counted(spaces.length, "address space"),
    counted(regions, "region"),
    counted(objects.length, "object"),
    counted(files.length, "file"),
    counted(slabs, "slab"),
  ];
  return [`Paging: ${framesLine(memory, paging)}`, `Unix:   ${counts.join(", ")}`];
}

function showCounters({ counters }: UnixMemory): string[] {
  return table([], Object.entries(counters));
}
