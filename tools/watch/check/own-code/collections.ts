import type { Pid } from "../../../../kernel/include/types.ts";
import type { Bounds } from "../../../state/free-list.ts";
import type { LiveTarget } from "../../../state/target.ts";
import type { Block } from "../block.ts";
import type { Ledger } from "../ledger.ts";
import type { AllocatorFiles } from "./allocator-files.ts";
import type { Custody } from "./custody.ts";
import { holds, rangeOf } from "./ranges.ts";
import type { HeapEvents } from "./withheld-events.ts";

/** Follows the blocks that an allocator takes back without a call of freemem, such as those of a dead process. */
export class Collections {
  /** By pid, the ledger's clock when a process last ended. */
  private readonly endings: number[] = [];
  private readonly mayCollect: boolean;

  constructor(
    target: LiveTarget,
    private readonly ledger: Ledger,
    private readonly events: HeapEvents,
    private readonly custody: Custody,
    private readonly files: AllocatorFiles,
  ) {
    this.mayCollect = target.replaces("getmem");
    target.listen({
      ending: (pid: Pid): void => {
        this.endings[pid] = ledger.clock;
      },
    });
  }

  /** Whether a block is one that a collector may take, because the process that asked for it has ended. */
  isOrphan({ live, source, serial, allocatedAt }: Block): boolean {
    const ending = allocatedAt && this.endings[allocatedAt.pid];
    return this.mayCollect && live && source === "getmem" && ending !== undefined && serial <= ending;
  }

  /** Ends each block that lies wholly in one of these free ranges, and returns those. */
  collectIn(free: readonly Bounds[], mayTake: (block: Block) => boolean): Block[] {
    const blocks = free.flatMap((range) =>
      this.ledger
        .blocksIn(range.start, range.end)
        .filter((block) => block.live && holds(range, rangeOf(block)) && mayTake(block)),
    );
    for (const block of blocks) this.end(block);
    return blocks;
  }

  /** Before the allocator hands out a range, ends the blocks there that it had a right to take back. */
  makeWay({ start, end }: Bounds): void {
    for (const block of this.ledger.blocksIn(start, end)) {
      const isArena = this.isArena(block) && holds(rangeOf(block), { start, end });
      if (!isArena && !this.isOrphan(block)) continue;
      this.end(block);
      this.custody.keep(this.custody.extentOf(block) ?? rangeOf(block));
    }
  }

  /** An allocator that is set up by a function of its own may get its memory there from getstk. */
  private isArena({ live, source, stackOf, allocatedAt }: Block): boolean {
    if (!live || source !== "getstk" || stackOf || !allocatedAt || allocatedAt.trace instanceof Error)
      return false;
    // The second address of a trace is where getstk returns to, and the call is just before that.
    return this.files.roleAt(allocatedAt.trace[1] - 1) !== "program";
  }

  private end({ start, limit }: Block): void {
    this.events.freed?.("freemem", start, limit - start);
  }
}
