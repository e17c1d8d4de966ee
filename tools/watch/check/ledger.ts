import type { Allocator, Deallocator } from "../../../kernel/core/events.ts";
import type { Address, Pid, PoolId } from "../../../kernel/include/types.ts";
import { POOL_ID_BYTES } from "../../../kernel/memory/bufpool.ts";
import { roundmb } from "../../../kernel/memory/free-list.ts";
import type { KernelAllocator } from "../../../kernel/unix/events.ts";
import type { VirtualAddress } from "../../../machine/page-table.ts";
import { PAGE_OFFSET, PAGE_SIZE } from "../../../machine/ram.ts";
import { RangeMap } from "../../base/range-map.ts";
import { nameOf } from "../../state/processes.ts";
import { rowOf } from "../../state/tables.ts";
import type { EventSource, LiveTarget } from "../../state/target.ts";
import { Block } from "./block.ts";
import { isFromMalloc } from "./malloc.ts";

/** In bytes. `pusha` makes it. */
const WIDEST_ACCESS = 32;
/** With longer backtraces, the blocks of a recursive function could seldom share their sites. */
export const HISTORY_FRAMES = 8;

/** Told as blocks come and go. */
export interface Lifetimes {
  /** `block` has been freed, or has lost part of its memory. */
  ended(block: Block): void;
  /** A process is about to take its private blocks with it. */
  abandoned(blocks: readonly Block[]): void;
  /** A buffer's record is about to serve its next user. */
  reused(buffer: Block): void;
}

/**
 * What Xinu does not keep: a record of who has each block. A freed block is remembered until its memory
 * is handed out again. A buffer's record covers its hidden ID too.
 */
export class Ledger {
  /** Counts allocations and frees, to put them in order. */
  clock = 0;
  /** The block that was allocated last. */
  newest: Block | undefined;
  lifetimes: Lifetimes | undefined;
  /** By physical address: the getmem heap, and what the buddy and slab allocators have given the program. */
  private readonly shared = new RangeMap<Block>();
  private readonly privateHeaps: (RangeMap<Block> | undefined)[] = [];
  /** Each miss in the TLB asks `isInsideBlock`, most often about the same large block as before. */
  private lastInside: { map: RangeMap<Block>; block: Block } | undefined;

  constructor(
    private readonly target: LiveTarget,
    private readonly locator: Pick<LiveTarget, "site">,
  ) {}

  /** Starts to follow the kernel. A listener that was added before this sees the records as they were before. */
  follow(events: EventSource): void {
    events.listen({
      allocated: (call, address, nbytes): void => this.allocate(call, address, nbytes),
      freed: (call, address, nbytes): void => this.free(call, address, roundmb(nbytes)),
      pooled: (...pool): void => this.cutIntoBuffers(...pool),
      bufferTaken: (_, address): void => this.takeBuffer(this.bufferAt(address)),
      bufferReturned: (address): void => this.end(this.bufferAt(address)),
      kernelAllocated: (...block): void => this.allocateInFrames(...block),
      kernelFreed: (_, address): void => this.end(this.sharedBlockAt(address)),
      mallocated: (call, address, nbytes, blockBytes, setBytes): void => {
        const block = Object.assign(new Block(call, address, nbytes, address + blockBytes), { setBytes });
        this.mapOf(address).set(address, block.limit, block);
        this.begin(block);
      },
      remapped: (call, start, end): void => {
        // A new region may lie where a large block from malloc once did.
        if (call === "mmap" && this.blocksIn(start, end).some(isFromMalloc))
          this.mapOf(start).set(start, end, undefined);
      },
      mallocFreeing: (address): void => {
        const block = this.blockAt(address);
        if (block?.live && block.start === address) this.end(block);
      },
      forked: (parent, child): void => {
        this.privateHeaps[child] = this.privateHeaps[parent]?.copy((block) => block.copy());
      },
      created: (pid): void => {
        const stack = this.stackOf(pid);
        const name = nameOf(this.target, pid);
        if (stack) stack.stackOf = { pid, name, ended: false };
      },
      ending: (pid): void => {
        const stack = this.stackOf(pid);
        if (stack?.live && stack.stackOf?.pid === pid) stack.stackOf.ended = true;
        this.lifetimes?.abandoned(this.livePrivateBlocks(pid));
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

  /** Whether nothing can go wrong in a page, since it lies inside one live block. */
  isInsideBlock(page: VirtualAddress): boolean {
    const map = this.mapOf(page);
    if (this.lastInside?.map === map && covers(this.lastInside.block, page)) return true;
    const block = map.spanAt(page)?.value;
    if (!block || !covers(block, page)) return false;
    this.lastInside = { map, block };
    return true;
  }

  private allocate(call: Allocator, address: VirtualAddress, nbytes: number): void {
    const size = roundmb(nbytes);
    const block = new Block(call, address, call === "getstk" ? size : nbytes, address + size);
    if (call === "vgetmem") block.reusedBytes = this.usedBefore(block);
    this.mapOf(address).set(address, block.limit, block);
    this.begin(block);
  }

  /** A private heap's pages start as zeros, so only what has been in a block before counts as unset. */
  private usedBefore({ start, end }: Block): number {
    let at = start;
    for (let old = this.blockAt(at); old && at < end; old = this.blockAt(at))
      at = Math.max(old.limit, at + 1);
    return Math.min(at, end) - start;
  }

  private allocateInFrames(
    call: KernelAllocator,
    address: Address,
    nbytes: number,
    blockBytes: number,
  ): void {
    const block = new Block(call, address, nbytes, address + blockBytes);
    block.isHigh = this.target.memory.isHigh(address);
    this.shared.set(address, block.limit, block);
    this.begin(block);
  }

  private takeBuffer(buffer: Block | undefined): void {
    if (!buffer) return;
    this.lifetimes?.reused(buffer);
    buffer.isWronglyFreed = false;
    this.begin(buffer);
  }

  private free(call: Deallocator, address: VirtualAddress, size: number): void {
    const end = address + size;
    const block = this.blockAt(address);
    if (block?.start === address && block.limit === end && block.source !== "getbuf") {
      this.end(block);
      // What booting frees was never the program's.
      if (this.target.machine.steps === 0) this.shared.set(address, end, undefined);
      return;
    }

    // The range matches no block, but Xinu has taken it. What is left of each block that it overlaps is still in use.
    const map = this.mapOf(address);
    const overlapped = map.valuesIn(address, end).filter((each) => each.live);
    const freed = new Block(call === "freemem" ? "getmem" : "vgetmem", address, size, end);
    freed.allocatedAt = block?.allocatedAt;
    map.set(address, end, freed);
    this.end(freed);
    for (const each of overlapped) {
      each.isWronglyFreed = true;
      const taken = each.part(address, end);
      map.set(taken.start, taken.limit, taken);
      this.end(taken);
      for (const rest of [each.part(0, address), each.part(end, 2 ** 32)])
        if (rest.start < rest.limit) map.set(rest.start, rest.limit, rest);
      each.live = false;
    }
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
    this.lastInside = undefined;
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

  private begin(block: Block): void {
    block.live = true;
    block.serial = block.changed = ++this.clock;
    block.allocatedAt = this.locator.site(undefined, HISTORY_FRAMES);
    this.newest = block;
    this.rewatchInside(block);
  }

  private end(block: Block | undefined): void {
    if (!block) return;
    block.live = false;
    block.changed = ++this.clock;
    block.freedAt = this.locator.site(undefined, HISTORY_FRAMES);
    this.lifetimes?.ended(block);
    this.rewatchInside(block);
  }

  /** Only a large block, or a part of one, can be all that a page holds. */
  private rewatchInside(block: Block): void {
    if (block.size > PAGE_SIZE || block.isWronglyFreed) this.rewatch(block.start - PAGE_SIZE, block.limit);
  }

  private rewatch(start: VirtualAddress, end: VirtualAddress): void {
    for (let page = (start & ~PAGE_OFFSET) >>> 0; page < Math.min(end, 2 ** 32); page += PAGE_SIZE)
      this.target.machine.mmu.rewatch(page);
  }

  private stackOf(pid: Pid): Block | undefined {
    return this.sharedBlockAt(rowOf(this.target, "proctab", pid).unsigned("prstkbase"));
  }

  private mapOf(address: VirtualAddress): RangeMap<Block> {
    if (address < this.target.memory.privateStart) return this.shared;
    const pid = this.target.currentPid;
    this.privateHeaps[pid] ??= new RangeMap();
    return this.privateHeaps[pid];
  }
}

function covers(block: Block, page: VirtualAddress): boolean {
  // An access that starts in the page may end in the next.
  return block.live && !block.isHigh && block.holds(page, PAGE_SIZE + WIDEST_ACCESS);
}
