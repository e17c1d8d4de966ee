// What is still allocated: the leaks, the buffers that a deadlock is about, and the records for a dump.

import type { PoolId } from "../../../kernel/include/types.ts";
import { namedPid } from "../../../kernel/process/label.ts";
import { groupBy } from "../../base/collections.ts";
import { counted } from "../../base/text/wording.ts";
import type { Place } from "../../findings/finding.ts";
import type { Observation, RelatedSite } from "../../findings/findings.ts";
import { atPlace } from "../../findings/render.ts";
import type { Site } from "../../findings/site.ts";
import type { Allocation } from "../../state/dump.ts";
import { poolCountedBy } from "../../state/pools.ts";
import { nodeBlock } from "../../state/ports.ts";
import { livePids, readProcess, stateOf } from "../../state/processes.ts";
import { rowsOf } from "../../state/tables.ts";
import type { LiveTarget } from "../../state/target.ts";
import { type Block, nounFor } from "./block.ts";
import type { Ledger } from "./ledger.ts";

interface Group {
  readonly site: Site;
  readonly blocks: Block[];
}

/** A private heap goes with its process, and a process's stack is the kernel's to free, so neither leaks. */
export function leaks(target: LiveTarget, ledger: Ledger): Observation[] {
  // Nothing can give back the nodes of the ports.
  const nodes = nodeBlock(target).address;
  const lost = ledger
    .liveBlocks()
    .filter((block) => !block.stackOf && !block.isWronglyFreed && block.start !== nodes);
  return bySite(lost, target, (block) => block.source).map(({ site, blocks }) => {
    const [first] = blocks;
    const bytes = blocks.reduce((sum, block) => sum + block.size, 0);
    return {
      kind: "leak",
      topic: `leak from ${first.source}`,
      severity: "warning",
      message: `${counted(bytes, "byte")} in ${counted(blocks.length, nounFor(first))} from ${first.source} never freed`,
      address: first.start,
      site,
      notes: ["Xinu takes back only the stack when a process ends"],
    };
  });
}

/** Who has the buffers of each pool that a process waits for, and where they got them. */
export function holders(target: LiveTarget, ledger: Ledger): RelatedSite[] {
  const awaited = livePids(target).flatMap(
    (pid) => poolCountedBy(target, readProcess(target, pid).semaphore) ?? [],
  );
  return [...new Set(awaited)].flatMap((pool) => holdersOf(target, ledger, pool));
}

function holdersOf(target: LiveTarget, ledger: Ledger, pool: PoolId): RelatedSite[] {
  const held = ledger.liveBlocks().filter((block) => block.pool === pool);
  return bySite(held, target, (block) => `${block.allocatedAt?.pid}`).map(({ site, blocks }) => {
    const hasEnded = stateOf(target, site.pid) === "PR_FREE";
    const holder = `${namedPid(site.pid, site.process)}${hasEnded ? ", which has ended," : ""}`;
    return {
      message: `${holder} holds ${counted(blocks.length, "buffer")} of pool ${pool}, from getbuf`,
      site,
    };
  });
}

/** Groups blocks by the line that allocated them and by `keyOf`, oldest first. */
function bySite(blocks: Block[], target: LiveTarget, keyOf: (block: Block) => string): Group[] {
  const placeOf = rememberingPlaces(target);
  const located = blocks.filter((block) => block.allocatedAt).sort((a, b) => a.changed - b.changed);
  const groups = groupBy(
    located,
    (block) => `${keyOf(block)} ${atPlace(placeOf(block.allocatedAt as Site))}`,
  );
  return [...groups.values()].map((group) => ({ site: group[0].allocatedAt as Site, blocks: group }));
}

/** The getmem heap comes first, and then each private heap. */
export function allocations(target: LiveTarget, ledger: Ledger): Allocation[] {
  const placeOf = rememberingPlaces(target);
  const privateBlocks = rowsOf(target, "proctab").map((_, pid) => ledger.livePrivateBlocks(pid));
  return [ledger.liveBlocks(), ...privateBlocks].flat().map(({ source, start, size, allocatedAt }) => {
    const { file = null, line = null, function: name = null } = allocatedAt ? placeOf(allocatedAt) : {};
    return { source, address: start, size, pid: allocatedAt?.pid ?? 0, file, line, function: name };
  });
}

/** Many blocks come from few lines, and looking a line up is slow. */
function rememberingPlaces(target: LiveTarget): (site: Site) => Pick<Place, "file" | "line" | "function"> {
  const places = new Map<string, Place>();
  return (site) => {
    const key = String(site.trace instanceof Error ? site.trace.stack : site.trace);
    const place = places.get(key) ?? target.place(site);
    places.set(key, place);
    return place;
  };
}
