import type { Address, PoolId } from "../../../../kernel/include/types.ts";
import { POOL_ID_BYTES } from "../../../../kernel/memory/bufpool.ts";
import type { Site } from "../../../findings/site.ts";
import { readQueue } from "../../../state/queues.ts";
import { hasRow, rowOf } from "../../../state/tables.ts";
import type { Target } from "../../../state/target.ts";
import { MOST, type Pool } from "../model.ts";
import { fieldLabels, type Stage } from "./stage.ts";

const TAKEN_LABELS = ["pool ID"];
const FREE_LABELS = ["link to the next free buffer"];

export class PoolWatch {
  private readonly pools: { facts: Pool; readonly site?: Site }[] = [];
  private readonly labels: readonly string[];

  constructor(
    private readonly target: Target,
    private readonly stage: Stage,
  ) {
    this.labels = fieldLabels(target.layout, "bpentry");
  }

  /** `length` is that of a buffer with its ID. Returns how many bytes its buffers and their IDs take. */
  add(id: PoolId, first: Address, buffers: number, length: number, site?: Site): number {
    const row = rowOf(this.target, "buftab", id);
    const size = length - POOL_ID_BYTES;
    for (let index = 0; index < Math.min(buffers, MOST.buffersOfPool); index++) {
      const address = first + index * length;
      this.stage.put({ kind: "buffer", address, length, pool: id, taken: false }, undefined, FREE_LABELS);
    }
    const facts: Pool = { kind: "pool", ...row.extent, id, buffers, size, count: null, waiters: [] };
    this.pools[id] = { facts, site };
    return buffers * length;
  }

  /** `buffer` is the address that the program sees. */
  setTaken(buffer: Address, taken: boolean, site?: Site): void {
    const facts = this.stage.get("buffer", buffer - POOL_ID_BYTES)?.facts;
    if (facts?.kind === "buffer")
      this.stage.put({ ...facts, taken }, site, taken ? TAKEN_LABELS : FREE_LABELS);
  }

  refresh(): void {
    const { target } = this;
    for (const pool of this.pools) {
      if (!pool) continue;
      const sem = rowOf(target, "buftab", pool.facts.id).signed("bpsem");
      const semaphore = hasRow(target.layout, "semtab", sem) ? rowOf(target, "semtab", sem) : undefined;
      const count = semaphore?.signed("scount") ?? null;
      if (count === pool.facts.count) continue;
      const queue = semaphore && readQueue(target, semaphore.signed("squeue"));
      pool.facts = { ...pool.facts, count, waiters: queue?.members.map(({ pid }) => pid) ?? [] };
      this.stage.put(pool.facts, pool.site, this.labels);
    }
  }
}
