import { NPROC } from "../../../../kernel/include/constants.ts";
import { buftab, proctab, queuetab, semtab } from "../../../../kernel/include/globals.ts";
import { bpentry, sentry } from "../../../../kernel/include/layouts.ts";
import type { Address, Pid, PoolId } from "../../../../kernel/include/types.ts";
import { POOL_ID_BYTES } from "../../../../kernel/memory/bufpool.ts";
import { qnext } from "../../../../kernel/process/queue.ts";
import type { Ram } from "../../../../machine/ram.ts";
import type { Site } from "../../../state/locator.ts";
import { MOST, type Pool } from "../model.ts";
import { fieldLabels, type Stage } from "./stage.ts";

const POOL_LABELS = fieldLabels("bpentry", bpentry);
const TAKEN_LABELS = ["pool ID"];
const FREE_LABELS = ["link to the next free buffer"];

export class PoolWatch {
  private readonly pools: { facts: Pool; readonly site?: Site }[] = [];

  constructor(
    private readonly ram: Ram,
    private readonly stage: Stage,
  ) {}

  /** Returns how many bytes its buffers and their IDs take. */
  add(id: PoolId, first: Address, buffers: number, site?: Site): number {
    const address = buftab.at(id);
    const size = this.ram.u32(address + bpentry.bpsize);
    const length = POOL_ID_BYTES + size;
    for (let index = 0; index < Math.min(buffers, MOST.buffersOfPool); index++) {
      const slot = first + index * length;
      this.stage.put(
        { kind: "buffer", address: slot, length, pool: id, taken: false },
        undefined,
        FREE_LABELS,
      );
    }
    const facts: Pool = {
      kind: "pool",
      address,
      length: bpentry.size,
      id,
      buffers,
      size,
      count: null,
      waiters: [],
    };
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
    for (const pool of this.pools) {
      if (!pool) continue;
      const sem = this.ram.i32(pool.facts.address + bpentry.bpsem);
      const count = semtab.has(sem) ? this.ram.i32(semtab.at(sem) + sentry.scount) : null;
      if (count === pool.facts.count) continue;
      pool.facts = { ...pool.facts, count, waiters: count === null ? [] : this.waitersOn(semtab.at(sem)) };
      this.stage.put(pool.facts, pool.site, POOL_LABELS);
    }
  }

  private waitersOn(semaphore: Address): Pid[] {
    const waiters: Pid[] = [];
    const head = this.ram.i16(semaphore + sentry.squeue);
    if (!queuetab.has(head)) return waiters;
    for (
      let pid = qnext(this.ram, head);
      proctab.has(pid) && waiters.length < NPROC;
      pid = qnext(this.ram, pid)
    )
      waiters.push(pid);
    return waiters;
  }
}
