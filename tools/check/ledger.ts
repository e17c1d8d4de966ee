import { type Allocator, type Deallocator, observe } from "../../kernel/events.ts";
import { proctab } from "../../kernel/globals.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import { procent } from "../../kernel/layouts.ts";
import { POOL_ID_BYTES } from "../../kernel/memory/bufpool.ts";
import { roundmb } from "../../kernel/memory/free-list.ts";
import { processName } from "../../kernel/process/label.ts";
import { getpid } from "../../kernel/process/proctab.ts";
import type { Address, Pid, PoolId } from "../../kernel/types.ts";
import type { KernelAllocator } from "../../kernel/unix/events.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import { PAGE_OFFSET, PAGE_SIZE } from "../../machine/ram.ts";
import type { Locator } from "../live/locator.ts";
import { Block } from "./block.ts";
import { isInHighZone } from "./high-zone.ts";
import { RangeMap } from "./range-map.ts";

/**
 * What Xinu does not keep: a record of who has each block. A freed block is remembered until its memory
 * is handed out again. A buffer's record covers its hidden ID too.
 */
export class Ledger {
  /** Counts allocations and frees, to put them in order. */
  clock = 0;
  /** By physical address: the getmem heap, and what the buddy and slab allocators have given the program. */
  private readonly shared = new RangeMap<Block>();
  private readonly privateHeaps: (RangeMap<Block> | undefined)[] = [];

  constructor(
    private readonly kernel: Kernel,
    private readonly locator: Pick<Locator, "site">,
  ) {
    observe(kernel.on, {
      allocated: (call, address, nbytes): void => this.allocate(call, address, nbytes),
      freed: (call, address, nbytes): void => this.free(call, address, roundmb(nbytes)),
      pooled: (...pool): void => this.cutIntoBuffers(...pool),
      bufferTaken: (_, address): void => this.setLive(this.bufferAt(address), true),
      bufferReturned: (address): void => this.setLive(this.bufferAt(address), false),
      kernelAllocated: (...block): void => this.allocateInFrames(...block),
      kernelFreed: (_, address): void => this.setLive(this.sharedBlockAt(address), false),
      forked: (parent, child): void => {
        this.privateHeaps[child] = this.privateHeaps[parent]?.copy((block) => block.copy());
      },
      created: (pid): void => {
        const stack = this.stackOf(pid);
        if (stack) stack.stackOf = { pid, name: processName(kernel.ram, pid), ended: false };
      },
      ending: (pid): void => {
        const stack = this.stackOf(pid);
        if (stack?.live && stack.stackOf?.pid === pid) stack.stackOf.ended = true;
        this.privateHeaps[pid] = undefined;
      },
    });
  }

  /** The block, live or freed, at an address as the current process sees it. */
  blockAt(address: VirtualAddress): Block | undefined {
    return this.mapOf(address).spanAt(address)?.value;
  }

  /** The same for a physical address, which in the high zone may equal a private one. */
  sharedBlockAt(address: Address): Block | undefined {
    return this.shared.spanAt(address)?.value;
  }

  /** The range must lie in one heap. */
  blocksIn(start: VirtualAddress, end: VirtualAddress): Block[] {
    return this.mapOf(start).valuesIn(start, end);
  }

  bufferAt(address: Address): Block | undefined {
    const block = this.sharedBlockAt(address);
    return block?.source === "getbuf" && block.start === address ? block : undefined;
  }

  /** Every block that is in use and in no private heap, in address order. */
  liveBlocks(): Block[] {
    return this.shared.valuesIn(0, 2 ** 32).filter((block) => block.live);
  }

  /** The same for the private heap of a process. */
  livePrivateBlocks(pid: Pid): Block[] {
    return this.privateHeaps[pid]?.valuesIn(0, 2 ** 32).filter((block) => block.live) ?? [];
  }

  /** Whether nothing can go wrong in a page, since it lies well inside one live block. */
  isInsideBlock(page: VirtualAddress): boolean {
    const span = this.mapOf(page).spanAt(page);
    if (!span || span.end < page + PAGE_SIZE) return false;
    return span.value.live && !span.value.isHigh && span.value.holds(page - 1, PAGE_SIZE + 2);
  }

  private allocate(call: Allocator, address: VirtualAddress, nbytes: number): void {
    const size = roundmb(nbytes);
    const block = new Block(call, address, call === "getstk" ? size : nbytes, address + size);
    this.mapOf(address).set(address, block.limit, block);
    this.setLive(block, true);
  }

  private allocateInFrames(
    call: KernelAllocator,
    address: Address,
    nbytes: number,
    blockBytes: number,
  ): void {
    const block = new Block(call, address, nbytes, address + blockBytes);
    block.isHigh = isInHighZone(this.kernel, address);
    this.shared.set(address, block.limit, block);
    this.setLive(block, true);
  }

  private free(call: Deallocator, address: VirtualAddress, size: number): void {
    const end = address + size;
    const block = this.blockAt(address);
    if (block?.start === address && block.limit === end && block.source !== "getbuf") {
      this.setLive(block, false);
      // What booting frees was never the program's.
      if (this.kernel.machine.steps === 0) this.shared.set(address, end, undefined);
      return;
    }

    // The range matches no block, but Xinu has taken it, so it becomes a freed block of its own.
    const overlapped = this.blocksIn(address, end);
    for (const each of overlapped) each.partlyFreed = true;
    const freed = new Block(call === "freemem" ? "getmem" : "vgetmem", address, size, end);
    freed.allocatedAt = block?.allocatedAt;
    this.mapOf(address).set(address, end, freed);
    this.setLive(freed, false);
    // Those that it swallowed whole keep their own records.
    for (const each of overlapped.filter(
      ({ start, limit, live }) => live && start >= address && limit <= end,
    )) {
      this.mapOf(address).set(each.start, each.limit, each);
      this.setLive(each, false);
    }
    this.rewatch(address, end);
  }

  private cutIntoBuffers(
    poolid: PoolId,
    first: Address,
    bufsiz: number,
    numbufs: number,
    stride: number,
  ): void {
    // A program's own mkbufpool may have asked for more than the buffers fill.
    const whole = this.blockAt(first);
    if (whole?.live) this.shared.set(whole.start, whole.limit, undefined);
    const end = first + numbufs * stride;
    for (let slot = first; slot < end; slot += stride) {
      const buffer = new Block("getbuf", slot + POOL_ID_BYTES, bufsiz, slot + stride);
      buffer.live = false;
      buffer.pool = poolid;
      buffer.changed = this.clock;
      this.shared.set(slot, buffer.limit, buffer);
    }
    this.rewatch(first, end);
  }

  private setLive(block: Block | undefined, live: boolean): void {
    if (!block) return;
    block.live = live;
    block.changed = ++this.clock;
    if (live) block.allocatedAt = this.locator.site();
    else block.freedAt = this.locator.site();
    // Only a block larger than a page can have a page inside it.
    if (block.size > PAGE_SIZE) this.rewatch(block.start, block.limit);
  }

  private rewatch(start: VirtualAddress, end: VirtualAddress): void {
    for (let page = (start & ~PAGE_OFFSET) >>> 0; page < Math.min(end, 2 ** 32); page += PAGE_SIZE)
      this.kernel.machine.mmu.rewatch(page);
  }

  private stackOf(pid: Pid): Block | undefined {
    return this.sharedBlockAt(this.kernel.ram.u32(proctab.at(pid) + procent.prstkbase));
  }

  private mapOf(address: VirtualAddress): RangeMap<Block> {
    if (address < this.kernel.map.privateHeap) return this.shared;
    const pid = getpid(this.kernel);
    this.privateHeaps[pid] ??= new RangeMap();
    return this.privateHeaps[pid];
  }
}
