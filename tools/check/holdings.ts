// What is still allocated when a run ends: the leaks, and the buffers that a deadlock is about.
import type { Kernel } from "../../kernel/kernel.ts";
import { namedPid } from "../../kernel/process/label.ts";
import { isbadpid } from "../../kernel/process/proctab.ts";
import type { PoolId } from "../../kernel/types.ts";
import type { Locator, Site } from "../live/locator.ts";
import type { Observation, RelatedSite } from "../report/findings.ts";
import { counted } from "../text/wording.ts";
import { type Block, nounFor } from "./block.ts";
import type { Ledger } from "./ledger.ts";

interface Group {
  readonly site: Site;
  readonly blocks: Block[];
}

/** A private heap goes with its process, and a process's stack is the kernel's to free, so neither leaks. */
export function leaks(ledger: Ledger, locator: Locator): Observation[] {
  const lost = ledger.liveBlocks().filter((block) => !block.stackOf && !block.partlyFreed);
  return bySite(lost, locator, (block) => block.source).map(({ site, blocks }) => {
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

/** Who has the buffers of a pool, and where they got them. */
export function holders(kernel: Kernel, ledger: Ledger, locator: Locator, pool: PoolId): RelatedSite[] {
  const held = ledger.liveBlocks().filter((block) => block.pool === pool);
  return bySite(held, locator, (block) => `${block.allocatedAt?.pid}`).map(({ site, blocks }) => {
    const holder = `${namedPid(site.pid, site.process)}${isbadpid(kernel, site.pid) ? ", which has ended," : ""}`;
    return {
      message: `${holder} holds ${counted(blocks.length, "buffer")} of pool ${pool}, from getbuf`,
      site,
    };
  });
}

/** Groups blocks by the line that allocated them and by `keyOf`, oldest first. */
function bySite(blocks: Block[], locator: Locator, keyOf: (block: Block) => string): Group[] {
  const lines = new Map<string, string>();
  const lineOf = (site: Site): string => {
    const code = String(site.trace instanceof Error ? site.trace.stack : site.trace);
    if (!lines.has(code)) {
      const { file, line } = locator.place(site);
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
