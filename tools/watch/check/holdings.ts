// What is still allocated when a run ends: the leaks, and the buffers that a deadlock is about.
import { PR_FREE, PR_WAIT } from "../../../kernel/include/constants.ts";
import type { PoolId } from "../../../kernel/include/types.ts";
import { namedPid } from "../../../kernel/process/label.ts";
import { counted } from "../../base/text/wording.ts";
import type { Observation, RelatedSite } from "../../findings/findings.ts";
import type { Site } from "../../state/locator.ts";
import { lengthOf, rowOf, wordOf } from "../../state/tables.ts";
import type { Target } from "../../state/target.ts";
import { type Block, nounFor } from "./block.ts";
import type { Ledger } from "./ledger.ts";

interface Group {
  readonly site: Site;
  readonly blocks: Block[];
}

/** A private heap goes with its process, and a process's stack is the kernel's to free, so neither leaks. */
export function leaks(target: Target, ledger: Ledger): Observation[] {
  const lost = ledger.liveBlocks().filter((block) => !block.stackOf && !block.isWronglyFreed);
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
export function holders(target: Target, ledger: Ledger): RelatedSite[] {
  const { layout } = target;
  const poolCount = Math.min(wordOf(target, "nbpools"), lengthOf(layout, "buftab"));
  const semaphores = Array.from({ length: poolCount }, (_, pool) =>
    rowOf(target, "buftab", pool).signed("bpsem"),
  );
  const awaited = Array.from({ length: lengthOf(layout, "proctab") }, (_, pid) =>
    rowOf(target, "proctab", pid),
  )
    .filter((process) => process.signed("prstate") === PR_WAIT)
    .map((process) => semaphores.indexOf(process.signed("prsem")));
  return [...new Set(awaited)].flatMap((pool) => holdersOf(target, ledger, pool));
}

function holdersOf(target: Target, ledger: Ledger, pool: PoolId): RelatedSite[] {
  const held = ledger.liveBlocks().filter((block) => block.pool === pool);
  return bySite(held, target, (block) => `${block.allocatedAt?.pid}`).map(({ site, blocks }) => {
    const hasEnded = rowOf(target, "proctab", site.pid).signed("prstate") === PR_FREE;
    const holder = `${namedPid(site.pid, site.process)}${hasEnded ? ", which has ended," : ""}`;
    return {
      message: `${holder} holds ${counted(blocks.length, "buffer")} of pool ${pool}, from getbuf`,
      site,
    };
  });
}

/** Groups blocks by the line that allocated them and by `keyOf`, oldest first. */
function bySite(blocks: Block[], target: Target, keyOf: (block: Block) => string): Group[] {
  const lines = new Map<string, string>();
  const lineOf = (site: Site): string => {
    const code = String(site.trace instanceof Error ? site.trace.stack : site.trace);
    if (!lines.has(code)) {
      const { file, line } = target.place(site);
      lines.set(code, `${file}:${line}`);
    }
    return lines.get(code) ?? "";
  };

  const groups = new Map<string, Group>();
  for (const block of blocks.sort((a, b) => a.changed - b.changed)) {
    const site = block.allocatedAt;
    if (!site) continue;
    const key = `${keyOf(block)} ${lineOf(site)}`;
    if (!groups.has(key)) groups.set(key, { site, blocks: [] });
    groups.get(key)?.blocks.push(block);
  }
  return [...groups.values()];
}
