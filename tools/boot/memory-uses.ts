import { NULLPROC } from "../../kernel/include/constants.ts";
import { WORD } from "../../kernel/include/layouts.ts";
import { roundUp } from "../../kernel/memory/memory-map.ts";
import { NEAR_SYSERR } from "../../kernel/paging/diagnostics.ts";
import { ESP } from "../../machine/cpu/registers.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import { PAGE_SIZE } from "../../machine/ram.ts";
import type { Bounds } from "../state/free-list.ts";
import { UNALLOCATED } from "../state/free-list.ts";
import type { Heap, MemoryUses } from "../state/target.ts";
import type { BootedKernel } from "./target.ts";

/** A kernel may use all of low memory, so only an access to this much of it is taken for one through NULL. */
const NULL_BYTES = 0x400;
/** The deepest that an instruction reaches below ESP. */
const MOST_PUSHED = 32;

/** What a booted kernel uses each address for. Outside its heap and its image, it may do as it likes. */
export class BootedMemoryUses implements MemoryUses {
  readonly privateStart: VirtualAddress;
  readonly mainHeap: Heap;
  /** Where the stack began that the kernel has been booting on, and which the null process goes on using. */
  private bootStackTop = 0;
  /** From here up, the kernel keeps things of its own in memory that is on the free list. */
  private takenFrom = Infinity;
  /** The addresses of the symbols that have no type. */
  private labels: readonly VirtualAddress[] | undefined;

  /** `blocks` are the free blocks that the heap started with. `isUp` says whether the kernel has set that up. */
  constructor(
    private readonly target: BootedKernel,
    private readonly blocks: readonly Bounds[],
    private readonly isUp: () => boolean,
  ) {
    const { end } = target.code.image;
    this.mainHeap = {
      start: blocks[0]?.start ?? end,
      end: blocks.at(-1)?.end ?? end,
      unowned: (): string => UNALLOCATED,
      endsAt: (address): boolean => this.endHeapAt(address),
    };
    this.privateStart = roundUp(Math.max(this.mainHeap.end, end), PAGE_SIZE);
  }

  get isFlat(): boolean {
    return !this.target.pc.system.segments.hasHadBase;
  }

  noteBootStack(): void {
    this.bootStackTop = roundUp(this.target.machine.cpu.registers[ESP] >>> 0, PAGE_SIZE);
  }

  heapAt(address: VirtualAddress): Heap | undefined {
    const isInHeap =
      address < this.takenFrom && this.blocks.some(({ start, end }) => address >= start && address < end);
    return isInHeap && this.isUp() && !this.isOnBootStack(address) ? this.mainHeap : undefined;
  }

  isOpen(address: VirtualAddress, write: boolean): boolean {
    const { code } = this.target;
    if (!this.isUp()) return true;
    if (address < NULL_BYTES || address >= NEAR_SYSERR) return false;
    return !write || address < code.start || address >= code.end || this.isVariableInCode(address);
  }

  isLegal(): boolean {
    return true;
  }

  isHigh(): boolean {
    return false;
  }

  /** Frames and page tables start at a page's first byte, and a wild pointer seldom does. */
  private endHeapAt(address: VirtualAddress): boolean {
    if (address % PAGE_SIZE !== 0) return false;
    this.takenFrom = address;
    this.target.machine.mmu.shortcuts.forgetAll();
    return true;
  }

  /** It is not always where `proctab` says, and may even lie in memory that is on the free list. */
  private isOnBootStack(address: VirtualAddress): boolean {
    const { target } = this;
    const esp = target.machine.cpu.registers[ESP] >>> 0;
    return address < this.bootStackTop && address >= esp - MOST_PUSHED && target.currentPid === NULLPROC;
  }

  /** Assembly often keeps a word among its instructions, under a label that has no type. */
  private isVariableInCode(address: VirtualAddress): boolean {
    this.labels ??= this.target.code.elf.symbols
      .filter(({ kind }) => kind === "other")
      .map((label) => label.address);
    return this.labels.some((label) => address >= label && address < label + 2 * WORD);
  }
}
