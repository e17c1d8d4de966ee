// Finds a broken free list, pool or queue when the kernel is about to use it. Only the program can break
// one, so they are looked at only after it has written to them or to somewhere it should not.
import { TEXT_START } from "../../kernel/abi.ts";
import { NPROC, NULL } from "../../kernel/constants.ts";
import { observe } from "../../kernel/events.ts";
import { buftab, memlist, nextqid, queuetab } from "../../kernel/globals.ts";
import { hex } from "../../kernel/hex.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import { memblk, qentry } from "../../kernel/layouts.ts";
import { POOL_ID_BYTES } from "../../kernel/memory/bufpool.ts";
import { qnext } from "../../kernel/process/queue.ts";
import type { Address, PoolId } from "../../kernel/types.ts";
import type { Locator, Site } from "../live/locator.ts";
import type { Findings, Observation } from "../report/findings.ts";
import type { Access } from "./access.ts";
import { describeBlock } from "./block.ts";
import type { Ledger } from "./ledger.ts";

const USES_FREE_LIST = /^(getmem|freemem|getstk|mkbufpool|v?create)$/;
const USES_QUEUES =
  /^(resume|suspend|kill|yield|ready|resched|wait|signaln?|sem(delete|reset)|receive|recvtime|sleep(ms)?)$/;

type Damage = readonly [address: Address, message: string];

export class Structures {
  reportedInThisCall = false;
  /** The latest write that may have broken each, since it was last looked at. */
  private readonly suspects: { freeList?: Site; queues?: Site } = {};
  private lastWriter = -1;

  constructor(
    private readonly kernel: Kernel,
    private readonly findings: Findings,
    private readonly locator: Locator,
    private readonly ledger: Ledger,
  ) {
    observe(kernel.on, {
      called: (name): void => {
        this.lastWriter = -1;
        this.reportedInThisCall = false;
        if (this.suspects.freeList && USES_FREE_LIST.test(name))
          this.verify("freeList", this.freeListDamage());
        if (this.suspects.queues && USES_QUEUES.test(name)) this.verify("queues", this.queueDamage());
      },
    });
  }

  /** Told of each access that is not to the program's own memory. */
  noteAccess({ address, write }: Access): void {
    const { eip } = this.kernel.machine.cpu;
    if (!write || (eip === this.lastWriter && eip !== NULL)) return;
    const isQueue = address >= queuetab.base && address < queuetab.end;
    const isFreeList = address >= TEXT_START || (address >= memlist && address < memlist + memblk.size);
    if (isQueue || isFreeList) this.suspects[isQueue ? "queues" : "freeList"] = this.locator.site();
    this.lastWriter = eip;
  }

  /** Call this before the ledger hears that getbuf has taken the buffer. */
  checkBuffer(poolid: PoolId, address: Address): void {
    const buffer = this.ledger.bufferAt(address);
    if (buffer && !buffer.live && buffer.pool === poolid) return;
    let what = `leads to ${hex(address - POOL_ID_BYTES)}, which is not one of its buffers`;
    if (address === POOL_ID_BYTES) what = "is empty, although its semaphore counted a buffer";
    else if (buffer) what = `leads to ${describeBlock(buffer)}${buffer.live ? " that is in use" : ""}`;
    this.findings.add({
      ...corruption([buftab.at(poolid), `the list of pool ${poolid} ${what}`]),
      notes: [`getbuf returns ${hex(address)} all the same`],
    });
  }

  private verify(structure: "freeList" | "queues", damage: Damage | undefined): void {
    const site = this.suspects[structure];
    this.suspects[structure] = undefined;
    this.reportedInThisCall ||= damage !== undefined;
    if (damage && site)
      this.findings.add({
        ...corruption(damage),
        related: [{ message: "the last write that could have done it was", site }],
      });
  }

  private freeListDamage(): Damage | undefined {
    const { ram, map } = this.kernel;
    for (let prev = memlist, floor = TEXT_START; ; ) {
      const block = ram.u32(prev + memblk.mnext);
      if (block === NULL) return undefined;
      const link = `the free list is broken: ${prev === memlist ? "memlist" : `the free block at ${hex(prev)}`} links to ${hex(block)}`;
      if (block < TEXT_START || block + memblk.size > map.heapEnd)
        return [prev, `${link}, which is outside the heap`];
      if (block < floor) return [prev, `${link}, which does not lie after it`];

      const length = ram.u32(block + memblk.mlength);
      const sized = `the free list is broken: the free block at ${hex(block)} has the length ${length}`;
      if (length === 0 || length % memblk.size !== 0 || block + length > map.heapEnd)
        return [block, `${sized}, which is impossible`];
      [prev, floor] = [block, block + length];
    }
  }

  private queueDamage(): Damage | undefined {
    const { ram } = this.kernel;
    for (let head = NPROC; head < Math.min(ram.i32(nextqid), queuetab.length); head += 2)
      for (let row = head, seen = 0; row !== head + 1; row = qnext(ram, row), seen++) {
        const next = qnext(ram, row);
        const isRow = next === head + 1 || (next >= 0 && next < NPROC);
        if (!isRow || seen > NPROC || ram.i16(queuetab.at(next) + qentry.qprev) !== row)
          return [
            queuetab.at(row),
            `queue ${head} is broken: row ${row} links to row ${next}, which ${isRow ? "does not link back" : "cannot be in it"}`,
          ];
      }
    return undefined;
  }
}

function corruption([address, message]: Damage): Observation {
  return { kind: "corrupt-list", message, address };
}
