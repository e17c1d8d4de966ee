// Verifies a program's own mkbufpool, getbuf and freebuf: each pool's list, semaphore and hidden IDs.

import { SYSERR } from "../../../../kernel/include/constants.ts";
import { hex } from "../../../../kernel/include/hex.ts";
import type { Address, Pid, PoolId } from "../../../../kernel/include/types.ts";
import { POOL_ID_BYTES } from "../../../../kernel/memory/bufpool.ts";
import { counted } from "../../../base/text/wording.ts";
import { measureNewPool, poolCount, predatesSemaphores, readPoolList } from "../../../state/pools.ts";
import type { Row } from "../../../state/row.ts";
import { hasRow, rowOf } from "../../../state/tables.ts";
import type { LiveTarget } from "../../../state/target.ts";
import { type Block, describeBlock } from "../block.ts";
import type { Ledger } from "../ledger.ts";
import { linkAt } from "./free-list-shape.ts";
import { hasWritten, isHeapCall, type OpenCall, type OpenCalls } from "./open-calls.ts";
import {
  badAddress,
  type Culprit,
  firstNew,
  type Problem,
  type Problems,
  refusal,
  type Verifier,
} from "./verifier.ts";

interface Pool {
  readonly id: PoolId;
  readonly first: Address;
  readonly stride: number;
  readonly buffers: readonly Block[];
  known: Problems;
}

export class PoolCalls implements Verifier {
  private readonly pools = new Map<PoolId, Pool>();
  /** The pool of each call. One that the program has misused has none. */
  private readonly subjects = new WeakMap<OpenCall, Pool | undefined>();
  /** The processes inside getbuf or freebuf, ours or the program's. Each may have a buffer in hand. */
  private readonly users: (PoolId | undefined)[] = [];

  constructor(
    private readonly target: LiveTarget,
    private readonly ledger: Ledger,
    private readonly calls: OpenCalls,
  ) {
    target.listen({
      pooled: (id, first, _, numbufs, stride): void => {
        const buffers = ledger.blocksIn(first, first + numbufs * stride);
        this.pools.set(id, { id, first, stride, buffers, known: new Map() });
      },
      called: (name, [argument]): void => {
        if (name === "getbuf") this.users[target.currentPid] = argument as PoolId;
        if (name === "freebuf") this.users[target.currentPid] = ledger.bufferAt(argument as Address)?.pool;
      },
      returned: (): void => {
        this.users[target.currentPid] = undefined;
      },
      ending: (pid): void => {
        this.users[pid] = undefined;
      },
    });
  }

  enter(call: OpenCall): void {
    const [argument] = call.args;
    if (call.name === "getbuf") this.subjects.set(call, this.pools.get(argument));
    const buffer = call.name === "freebuf" ? this.ledger.bufferAt(argument) : undefined;
    if (buffer?.live && buffer.pool === this.idOf(buffer))
      this.subjects.set(call, this.pools.get(buffer.pool));
    this.resume(call, this.target.currentPid);
  }

  resume(call: OpenCall, idle?: Pid): void {
    const pool = this.subjects.get(call);
    if (pool && !this.callsOn(pool).some(hasWritten)) pool.known = this.problemsOf(pool, idle);
  }

  judgeResult(call: OpenCall, result: number): Problem | undefined {
    if (result === SYSERR || call.name === "freebuf") return undefined;
    if (call.name === "mkbufpool") return this.judgePool(call, result);
    const buffer = this.ledger.bufferAt(result);
    if (this.ledger.bufferAt(result + POOL_ID_BYTES))
      return badAddress(result, "which is a buffer's hidden pool ID: the buffer starts one word later");
    if (buffer?.pool !== call.args[0])
      return badAddress(result, `which is not a buffer of pool ${call.args[0]}`);
    return buffer.live ? badAddress(result, `${describeBlock(buffer)} that is already in use`) : undefined;
  }

  verify(call: OpenCall, result: number): Problem | undefined {
    const pool = call.name === "mkbufpool" ? this.pools.get(result) : this.subjects.get(call);
    const isRefusal = call.name === "freebuf" && result === SYSERR;
    const refused = isRefusal ? this.ledger.bufferAt(call.args[0]) : undefined;
    if (pool && refused?.live && !refused.isWronglyFreed) {
      // The program has done its part, so the buffer is no leak.
      refused.isWronglyFreed = true;
      return refusal(refused);
    }
    if (!pool || this.callsOn(pool).some((other) => other !== call && other.isExposed)) return undefined;
    const { known } = pool;
    pool.known = this.problemsOf(pool, this.target.currentPid);
    return firstNew(pool.known, known);
  }

  private judgePool({ args: [bufsiz, numbufs] }: OpenCall, poolid: PoolId): Problem | undefined {
    const wrong = (what: string): Problem => ({
      address: this.entryOf(0).address,
      message: `returned ${poolid}, ${what}`,
    });
    if (poolid < 0 || poolid >= poolCount(this.target))
      return wrong("but nbpools does not count such a pool");
    const pool = measureNewPool(this.target, poolid, bufsiz, numbufs);
    if (!pool)
      return wrong(`but that pool's list cannot hold ${counted(numbufs, "buffer")} of ${bufsiz} bytes`);
    const block = this.ledger.blockAt(pool.first);
    const needed = numbufs * pool.stride;
    if (!block || (block.live && block.source !== "getbuf" && pool.first + needed <= block.limit))
      return undefined;
    return wrong(
      `whose buffers need ${needed} bytes with their hidden IDs, and lie in ${describeBlock(block)}`,
    );
  }

  /** The process `idle` is at the very start or end of its call, so it has no buffer in hand. */
  private problemsOf(pool: Pool, idle: Pid | undefined): Problems {
    const { target } = this;
    const { id, buffers } = pool;
    const entry = this.entryOf(id);
    const problems: Problems = new Map();
    const add = (key: string, message: string, culprit?: Culprit): Problems =>
      problems.set(key, { address: entry.address, message, culprit });
    const listed = this.countList(pool);
    if (typeof listed !== "number")
      return add("list", `broke the list of pool ${id}: ${listed.what}`, listed.link);

    const sem = entry.signed("bpsem");
    if (predatesSemaphores(target, id)) return problems;
    if (!hasRow(target.layout, "semtab", sem))
      return add("semaphore", `left pool ${id} with ${sem} for its semaphore`);
    const count = rowOf(target, "semtab", sem).signed("scount");
    const busy = this.users.filter((used, pid) => pid !== idle && used === id).length;
    const free = buffers.reduce((sum, buffer) => sum + Number(!buffer.live), 0);
    const list = `left ${counted(listed, "buffer")} on the list of pool ${id}`;
    if (free - listed > busy) add("lost", `${list}, which should have ${free}: the rest are lost`);
    if (listed < count || listed - count > busy)
      add("semaphore", `${list}, but its semaphore's count is ${count}`);

    for (const buffer of buffers)
      if (buffer.live && this.idOf(buffer) !== id)
        add(
          `id ${buffer.start}`,
          `left ${this.idOf(buffer)}, and not ${id}, as the hidden pool ID of the buffer at ${hex(buffer.start)}`,
          { address: buffer.start - POOL_ID_BYTES, name: "that ID" },
        );
    return problems;
  }

  /** The length of a pool's list, or what is wrong with it and at which link. */
  private countList({ id, first, stride, buffers }: Pool): number | { what: string; link?: Culprit } {
    const { free, badLink } = readPoolList(this.target, id, (slot) => {
      const buffer = buffers[(slot - first) / stride] as Block | undefined;
      if (!buffer) return `it leads to ${hex(slot)}, which is not the link word of one of its buffers`;
      return buffer.live ? `it leads to the buffer at ${hex(buffer.start)}, which is in use` : undefined;
    });
    if (!badLink) return free.size;
    return badLink.flaw
      ? { what: badLink.flaw, link: linkAt(badLink.from) }
      : { what: "it goes round in a circle" };
  }

  private entryOf(id: PoolId): Row {
    return rowOf(this.target, "buftab", id);
  }

  private callsOn(pool: Pool): OpenCall[] {
    return this.calls.all.filter((call) => !isHeapCall(call) && this.subjects.get(call) === pool);
  }

  private idOf(buffer: Block): number {
    return this.target.ram.i32(buffer.start - POOL_ID_BYTES);
  }
}
