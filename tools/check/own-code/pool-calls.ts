// Verifies a program's own mkbufpool, getbuf and freebuf: each pool's list, semaphore and hidden IDs.
import { NULL, SYSERR } from "../../../kernel/constants.ts";
import { observe } from "../../../kernel/events.ts";
import { buftab, semtab } from "../../../kernel/globals.ts";
import { hex } from "../../../kernel/hex.ts";
import type { Kernel } from "../../../kernel/kernel.ts";
import { bpentry, sentry } from "../../../kernel/layouts.ts";
import { isbadpool, POOL_ID_BYTES } from "../../../kernel/memory/bufpool.ts";
import { measurePool } from "../../../kernel/own-code/announce.ts";
import { getpid } from "../../../kernel/process/proctab.ts";
import type { Address, Pid, PoolId } from "../../../kernel/types.ts";
import { counted } from "../../text/wording.ts";
import { type Block, describeBlock } from "../block.ts";
import type { Ledger } from "../ledger.ts";
import { isHeapCall, type OpenCall, type OpenCalls } from "./open-calls.ts";
import { badAddress, firstNew, type Problem, type Problems, type Verifier } from "./verifier.ts";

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
  private readonly users = new Map<Pid, PoolId | undefined>();

  constructor(
    private readonly kernel: Kernel,
    private readonly ledger: Ledger,
    private readonly calls: OpenCalls,
  ) {
    observe(kernel.on, {
      pooled: (id, first, _, numbufs, stride): void => {
        const buffers = ledger.blocksIn(first, first + numbufs * stride);
        this.pools.set(id, { id, first, stride, buffers, known: new Map() });
      },
      called: (name, [argument]): void => {
        if (name === "getbuf") this.users.set(getpid(kernel), argument as PoolId);
        if (name === "freebuf") this.users.set(getpid(kernel), ledger.bufferAt(argument as Address)?.pool);
      },
      returned: (): void => void this.users.delete(getpid(kernel)),
      ending: (pid): void => void this.users.delete(pid),
    });
  }

  enter(call: OpenCall): void {
    const [argument] = call.args;
    if (call.name === "getbuf") this.subjects.set(call, this.pools.get(argument));
    const buffer = call.name === "freebuf" ? this.ledger.bufferAt(argument) : undefined;
    if (buffer?.live && buffer.pool === this.idOf(buffer))
      this.subjects.set(call, this.pools.get(buffer.pool));
    this.resume(call, getpid(this.kernel));
  }

  resume(call: OpenCall, idle?: Pid): void {
    const pool = this.subjects.get(call);
    if (pool && !this.callsOn(pool).some((open) => open.lastWrite)) pool.known = this.problemsOf(pool, idle);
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
    if (!pool || this.callsOn(pool).some((other) => other !== call && other.isExposed)) return undefined;
    const { known } = pool;
    pool.known = this.problemsOf(pool, getpid(this.kernel));
    return firstNew(pool.known, known);
  }

  private judgePool({ args: [bufsiz, numbufs] }: OpenCall, poolid: PoolId): Problem | undefined {
    const wrong = (what: string): Problem => ({
      address: buftab.base,
      message: `returned ${poolid}, ${what}`,
    });
    if (isbadpool(this.kernel, poolid)) return wrong("but nbpools does not count such a pool");
    const pool = measurePool(this.kernel, poolid, bufsiz, numbufs);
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
    const { ram } = this.kernel;
    const { id, buffers } = pool;
    const problems: Problems = new Map();
    const add = (key: string, message: string): Problems =>
      problems.set(key, { address: buftab.at(id), message });
    const listed = this.countList(pool);
    if (typeof listed === "string") return add("list", `broke the list of pool ${id}: ${listed}`);

    const sem = ram.i32(buftab.at(id) + bpentry.bpsem);
    if (!semtab.has(sem)) return add("semaphore", `left pool ${id} with ${sem} for its semaphore`);
    const count = ram.i32(semtab.at(sem) + sentry.scount);
    const busy = [...this.users].filter(([pid, used]) => pid !== idle && used === id).length;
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
        );
    return problems;
  }

  /** The length of a pool's list, or what is wrong with it. */
  private countList({ id, first, stride, buffers }: Pool): number | string {
    const { ram } = this.kernel;
    let length = 0;
    for (let link = ram.u32(buftab.at(id) + bpentry.bpnext); link !== NULL; link = ram.u32(link)) {
      const buffer = buffers[(link - first) / stride] as Block | undefined;
      if (!buffer) return `it leads to ${hex(link)}, which is not the link word of one of its buffers`;
      if (buffer.live) return `it leads to the buffer at ${hex(buffer.start)}, which is in use`;
      if (++length > buffers.length) return "it goes round in a circle";
    }
    return length;
  }

  private callsOn(pool: Pool): OpenCall[] {
    return this.calls.all.filter((call) => !isHeapCall(call) && this.subjects.get(call) === pool);
  }

  private idOf(buffer: Block): number {
    return this.kernel.ram.i32(buffer.start - POOL_ID_BYTES);
  }
}
