import { observe } from "../../../kernel/core/events.ts";
import type { Kernel } from "../../../kernel/core/kernel.ts";
import { OWN_POLICY_FUNCTION } from "../../../kernel/include/abi.ts";
import { minheap } from "../../../kernel/include/globals.ts";
import type { Address } from "../../../kernel/include/types.ts";
import { heapEndOf } from "../../../kernel/paging/address-space.ts";
import { isTaken } from "../../../kernel/paging/bitmap.ts";
import { getpid } from "../../../kernel/process/proctab.ts";
import { entryBase, type VirtualAddress } from "../../../machine/page-table.ts";
import { PAGE_SHIFT, PAGE_SIZE } from "../../../machine/ram.ts";
import { RangeMap } from "../../base/range-map.ts";
import type { FrameTable } from "../../state/frames.ts";
import { UNALLOCATED } from "../../state/free-list.ts";
import type { Heap, MemoryUses, Target } from "../../state/target.ts";
import { pageBytes } from "./peek.ts";
import { describeUnowned, holdsPage } from "./unix-frames.ts";

/** What our kernel uses each address for, in stock Xinu, a course or Unix. */
export class KernelMemoryUses implements MemoryUses {
  readonly isFlat = true;
  readonly privateStart: VirtualAddress;
  readonly mainHeap: Heap;
  private readonly privateHeap: Heap;
  private readonly frames: Heap;
  /** By pid, what mmap or munmap has touched, which is no longer part of the vgetmem heap. */
  private readonly remapped: (RangeMap<true> | undefined)[] = [];

  constructor(
    private readonly kernel: Kernel,
    private readonly target: Target & { readonly frames: FrameTable },
  ) {
    const { heapEnd, privateHeap, frames } = kernel.map;
    this.privateStart = privateHeap;
    this.mainHeap = {
      // The linker leaves a page spare below the heap. It counts as heap, to catch underflows.
      start: kernel.ram.u32(minheap) - PAGE_SIZE,
      end: heapEnd,
      unowned: (): string => UNALLOCATED,
    };
    this.privateHeap = {
      start: privateHeap,
      end: 2 ** 32,
      isPrivate: true,
      unowned: (): string => "free memory, which vgetmem will hand out",
    };
    this.frames = {
      start: frames.items.base,
      end: privateHeap,
      unowned: (at): string =>
        this.isAmongFrames(at) ? describeUnowned(target, target.frames, at) : "outside the frames",
      holdsPage: (at): boolean => holdsPage(target.frames, at),
    };
    observe(kernel.on, {
      remapped: (_, start, end): void => {
        const pid = getpid(kernel);
        this.remapped[pid] ??= new RangeMap();
        this.remapped[pid].set(start, end, true);
      },
      forked: (parent, child): void => {
        this.remapped[child] = this.remapped[parent]?.copy(() => true);
      },
      ending: (pid): void => {
        this.remapped[pid] = undefined;
      },
    });
  }

  heapAt(address: VirtualAddress): Heap | undefined {
    const { mainHeap } = this;
    if (address >= this.privateStart) return this.isInVgetmemHeap(address) ? this.privateHeap : undefined;
    if (address >= mainHeap.start && address < mainHeap.end) return mainHeap;
    return this.isAmongFrames(address) ? this.frames : undefined;
  }

  /** Paging exercises look at page tables, and at frames by their physical addresses. */
  isOpen(address: VirtualAddress, write: boolean): boolean {
    const { kernel } = this;
    const { frames, pageTables, policyState } = kernel.map;
    // A course may map more than a heap, or allocate in its own way. The kernel judges those addresses.
    if (address >= this.privateStart) return true;
    if (address >= policyState.base && address < policyState.end && kernel.image.symbol(OWN_POLICY_FUNCTION))
      return true;
    // Where a course's tables and stores are in this memory, its tests may look anywhere in it.
    if (kernel.profile.tablesInFrames) return address >= frames.items.base;
    if (address >= pageTables.items.base) return address < pageTables.items.end;
    if (this.isAmongFrames(address)) return !write && holdsPage(this.target.frames, address);
    const frame = (address - frames.items.base) >> PAGE_SHIFT;
    return !write && frame >= 0 && isTaken(kernel.ram, frames.taken, frame);
  }

  isLegal(address: VirtualAddress): boolean {
    return pageBytes(this.kernel, getpid(this.kernel), entryBase(address)) !== undefined;
  }

  isHigh(address: Address): boolean {
    const { dmaLimit, normalLimit } = this.kernel.config;
    return address >= Math.max(dmaLimit, normalLimit);
  }

  /** Whether the buddy allocator manages an address, as every process sees it. */
  private isAmongFrames(address: Address): boolean {
    const { base, end } = this.kernel.map.frames.items;
    return this.kernel.config.unix && address >= base && address < Math.min(end, this.privateStart);
  }

  private isInVgetmemHeap(address: VirtualAddress): boolean {
    const { kernel } = this;
    const pid = getpid(kernel);
    return (
      kernel.profile.hasVgetmem && address < heapEndOf(kernel, pid) && !this.remapped[pid]?.spanAt(address)
    );
  }
}
