import { MIB } from "../../../kernel/core/config.ts";
import { WORD } from "../../../kernel/include/layouts.ts";
import type { Struct } from "../../state/layout.ts";
import { best, type Evidence } from "./evidence.ts";

const MAXKEY = 0x7fffffff;
const MINKEY = 0x80000000;
/** How far from where the symbols put it the table is looked for. */
export const QUEUE_SEARCH = { below: 2 * MIB, above: MIB } as const;

/** The queue table as the bytes show it, whatever the symbols say. */
export interface QueueCensus {
  readonly address: number;
  /** The index of the first queue's head. One row for each process comes before it. */
  readonly first: number;
  /** The index just after the last queue's tail. */
  readonly end: number;
}

/** Whether a queue's head and tail lie at `address`, going by the keys that newqueue gave them. */
export function isQueue(evidence: Evidence, { size, fields }: Struct, address: number): boolean {
  const [head, tail] = evidence.symbols.isClassic ? [MINKEY, MAXKEY] : [MAXKEY, MINKEY];
  return (
    evidence.field(address, fields.qkey) === head && evidence.field(address + size, fields.qkey) === tail
  );
}

/** An empty queue's tail holds the index of its head, and so tells where the table starts. */
export function findQueues(evidence: Evidence): QueueCensus | undefined {
  const qentry = evidence.struct("qentry");
  const { size, fields } = qentry;
  const claimed = evidence.symbols.get("queuetab").address;
  const limit = Math.min(evidence.ram.size, claimed + QUEUE_SEARCH.above);
  const headsByTable = new Map<number, number[]>();
  for (
    let address = Math.max(0, claimed - (claimed % WORD) - QUEUE_SEARCH.below);
    address < limit;
    address += WORD
  ) {
    if (!isQueue(evidence, qentry, address)) continue;
    const head = evidence.field(address + size, fields.qprev);
    if (evidence.field(address, fields.qnext) !== head + 1) continue;
    const heads = headsByTable.get(address - head * size) ?? [];
    heads.push(head);
    headsByTable.set(address - head * size, heads);
  }
  if (headsByTable.size === 0) return undefined;

  const [[address, heads]] = best([...headsByTable], ([, found]) => found.length);
  let [first, end] = [heads[0], heads[heads.length - 1]];
  while (isQueue(evidence, qentry, address + (first - 2) * size)) first -= 2;
  while (isQueue(evidence, qentry, address + end * size)) end += 2;
  return { address, first, end };
}
