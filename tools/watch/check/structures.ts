// Finds a broken free list, pool or queue when the kernel is about to use it. Only the program can break
// one, so they are looked at only after it has written to them or to somewhere it should not.

import { hex } from "../../../kernel/include/hex.ts";
import type { Address, PoolId } from "../../../kernel/include/types.ts";
import { POOL_ID_BYTES } from "../../../kernel/memory/bufpool.ts";
import type { Observation } from "../../findings/findings.ts";
import type { Site } from "../../findings/site.ts";
import { FreeListWalk, freeBlockName } from "../../state/free-list.ts";
import { readQueue } from "../../state/queues.ts";
import { addressOf, isWithin, lengthOf, rowOf } from "../../state/tables.ts";
import type { LiveTarget } from "../../state/target.ts";
import type { Access } from "./access.ts";
import { describeBlock } from "./block.ts";
import type { Ledger } from "./ledger.ts";
import type { Reports } from "./reports.ts";

const USES_FREE_LIST = /^(getmem|freemem|getstk|mkbufpool|ptinit|v?create|kill|exit|userret)$/;
const USES_QUEUES =
  /^(resume|suspend|kill|yield|ready|resched|wait|signaln?|sem(delete|reset)|send|(get|free)buf|receive|recvtime|sleep(ms)?|pt(send|recv|delete|reset))$/;

type Damage = readonly [address: Address, message: string];

export class Structures {
  reportedInThisCall = false;
  /** The latest write that may have broken each, since it was last looked at. */
  private readonly suspects: { freeList?: Site; queues?: Site } = {};

  /** Make this before the ledger follows the kernel. */
  constructor(
    private readonly target: LiveTarget,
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
    const { layout, memory } = this.target;
    const walk = new FreeListWalk(this.target, {
      start: addressOf(layout, "text"),
      end: memory.mainHeap.end,
    });
    const broken = (address: Address, what: string): Damage => [address, `the free list is broken: ${what}`];
    const badLink = (why: string): Damage =>
      broken(walk.previous, `${walk.previousName} links to ${hex(walk.address)}, which ${why}`);
    while (walk.advance()) {
      const { address, length } = walk;
      if (walk.isOutsideHeap) return badLink("is outside the heap");
      if (walk.isOutOfOrder || walk.overlapsPrevious) return badLink("does not lie after it");
      if (walk.hasOddLength || walk.runsOffHeap)
        return broken(address, `${freeBlockName(address)} has the length ${length}, which is impossible`);
    }
    return undefined;
  }

  /** The queues follow the processes' rows. Those that are not in use yet are all zeros. */
  private queueDamage(): Damage | undefined {
    const { target } = this;
    for (let head = lengthOf(target.layout, "proctab"); ; head += 2) {
      const queue = readQueue(target, head);
      if (!queue || rowOf(target, "queuetab", head).signed("qprev") === 0) return undefined;
      if (queue.badLinks.length === 0) continue;
      const [{ row, next, flaw }] = queue.badLinks;
      const why = flaw === "foreign" ? "cannot be in it" : "does not link back";
      return [
        rowOf(target, "queuetab", row).address,
        `queue ${head} is broken: row ${row} links to row ${next}, which ${why}`,
      ];
    }
  }
}

function corruption([address, message]: Damage): Observation {
  return { kind: "corrupt-list", message, address };
}
