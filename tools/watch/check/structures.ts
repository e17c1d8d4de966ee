// Finds a broken free list, pool or queue when the kernel is about to use it. Only the program can break
// one, so they are looked at only after it has written to them or to somewhere it should not.
import { NULL } from "../../../kernel/include/constants.ts";
import { hex } from "../../../kernel/include/hex.ts";
import { memblk } from "../../../kernel/include/layouts.ts";
import type { Address, PoolId } from "../../../kernel/include/types.ts";
import { POOL_ID_BYTES } from "../../../kernel/memory/bufpool.ts";
import type { Observation } from "../../findings/findings.ts";
import type { Site } from "../../state/locator.ts";
import { addressOf, isWithin, lengthOf, rowOf } from "../../state/tables.ts";
import type { Target } from "../../state/target.ts";
import type { Access } from "./access.ts";
import { describeBlock } from "./block.ts";
import type { Ledger } from "./ledger.ts";
import type { Reports } from "./reports.ts";

const USES_FREE_LIST = /^(getmem|freemem|getstk|mkbufpool|v?create|kill|exit|userret)$/;
const USES_QUEUES =
  /^(resume|suspend|kill|yield|ready|resched|wait|signaln?|sem(delete|reset)|send|(get|free)buf|receive|recvtime|sleep(ms)?)$/;

type Damage = readonly [address: Address, message: string];

export class Structures {
  reportedInThisCall = false;
  /** The latest write that may have broken each, since it was last looked at. */
  private readonly suspects: { freeList?: Site; queues?: Site } = {};

  /** Make this before the ledger follows the kernel. */
  constructor(
    private readonly target: Target,
    private readonly reports: Reports,
    private readonly ledger: Ledger,
  ) {
    if (!target.replaces("getbuf"))
      target.listen({ bufferTaken: (poolid, address): void => this.checkBuffer(poolid, address) });
    target.listen({
      called: (name): void => {
        this.reportedInThisCall = false;
        if (this.suspects.freeList && USES_FREE_LIST.test(name))
          this.verify("freeList", this.freeListDamage());
        if (this.suspects.queues && USES_QUEUES.test(name)) this.verify("queues", this.queueDamage());
      },
    });
  }

  /** Told of each access that is not to the program's own memory. */
  noteAccess({ address, write }: Access): void {
    const { layout, memory } = this.target;
    if (!write) return;
    const isQueue = isWithin(layout, "queuetab", address);
    const isFreeList = memory.heapAt(address) === memory.mainHeap || isWithin(layout, "memlist", address);
    if (isQueue || isFreeList) this.suspects[isQueue ? "queues" : "freeList"] = this.target.site();
  }

  private checkBuffer(poolid: PoolId, address: Address): void {
    const buffer = this.ledger.bufferAt(address);
    if (buffer && !buffer.live && buffer.pool === poolid) return;
    let what = `leads to ${hex(address - POOL_ID_BYTES)}, which is not one of its buffers`;
    if (address === POOL_ID_BYTES) what = "is empty, although its semaphore counted a buffer";
    else if (buffer) what = `leads to ${describeBlock(buffer)}${buffer.live ? " that is in use" : ""}`;
    this.reports.add({
      ...corruption([rowOf(this.target, "buftab", poolid).address, `the list of pool ${poolid} ${what}`]),
      notes: [`getbuf returns ${hex(address)} all the same`],
    });
  }

  private verify(structure: "freeList" | "queues", damage: Damage | undefined): void {
    const site = this.suspects[structure];
    this.suspects[structure] = undefined;
    this.reportedInThisCall ||= damage !== undefined;
    if (damage && site)
      this.reports.add({
        ...corruption(damage),
        related: [{ message: "the last write that could have done it was", site }],
      });
  }

  private freeListDamage(): Damage | undefined {
    const { machine, layout, memory } = this.target;
    const { ram } = machine;
    const [memlist, text] = [addressOf(layout, "memlist"), addressOf(layout, "text")];
    for (let prev = memlist, floor = text; ; ) {
      const block = ram.u32(prev + memblk.mnext);
      if (block === NULL) return undefined;
      const link = `the free list is broken: ${prev === memlist ? "memlist" : `the free block at ${hex(prev)}`} links to ${hex(block)}`;
      if (block < text || block + memblk.size > memory.mainHeap.end)
        return [prev, `${link}, which is outside the heap`];
      if (block < floor) return [prev, `${link}, which does not lie after it`];

      const length = ram.u32(block + memblk.mlength);
      const sized = `the free list is broken: the free block at ${hex(block)} has the length ${length}`;
      if (length === 0 || length % memblk.size !== 0 || block + length > memory.mainHeap.end)
        return [block, `${sized}, which is impossible`];
      [prev, floor] = [block, block + length];
    }
  }

  /** Each queue is a head row and the tail row after it. Those that are not in use yet are all zeros. */
  private queueDamage(): Damage | undefined {
    const { target } = this;
    const processes = lengthOf(target.layout, "proctab");
    const link = (row: number, field: "qnext" | "qprev"): number =>
      rowOf(target, "queuetab", row).signed(field);
    for (
      let head = processes;
      head + 1 < lengthOf(target.layout, "queuetab") && link(head, "qprev") !== 0;
      head += 2
    )
      for (let row = head, seen = 0; row !== head + 1; row = link(row, "qnext"), seen++) {
        const next = link(row, "qnext");
        const isRow = next === head + 1 || (next >= 0 && next < processes);
        if (!isRow || seen > processes || link(next, "qprev") !== row)
          return [
            rowOf(target, "queuetab", row).address,
            `queue ${head} is broken: row ${row} links to row ${next}, which ${isRow ? "does not link back" : "cannot be in it"}`,
          ];
      }
    return undefined;
  }
}

function corruption([address, message]: Damage): Observation {
  return { kind: "corrupt-list", message, address };
}
