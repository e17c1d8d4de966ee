import { TEXT_START } from "../../kernel/abi.ts";
import { GLOBALS_START, minheap } from "../../kernel/globals.ts";
import { hex } from "../../kernel/hex.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import { WORD } from "../../kernel/layouts.ts";
import { POOL_ID_BYTES } from "../../kernel/memory/bufpool.ts";
import { heapEndOf } from "../../kernel/paging/address-space.ts";
import { WILD_JUMP } from "../../kernel/paging/pfhandler.ts";
import { getpid } from "../../kernel/process/proctab.ts";
import type { Address } from "../../kernel/types.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import { PAGE_SIZE } from "../../machine/ram.ts";
import type { Findings, Observation } from "../report/findings.ts";
import type { Code } from "../run/program.ts";
import type { Access } from "./access.ts";
import type { Block } from "./block.ts";
import { holdsPage, isAmongFrames } from "./frames.ts";
import { heapFault, REACH } from "./heap-faults.ts";
import { heapAt } from "./heaps.ts";
import { highZoneFault } from "./high-zone.ts";
import type { Ledger } from "./ledger.ts";
import type { ListWalks } from "./list-walks.ts";
import { Origins } from "./origins.ts";
import type { OwnCodeChecker } from "./own-code/own-code-checker.ts";
import type { Remappings } from "./remappings.ts";
import type { Stacks } from "./stacks.ts";
import { isKernelVariable, type StrayAccesses } from "./stray-accesses.ts";
import type { Structures } from "./structures.ts";

interface Parts {
  readonly findings: Findings;
  readonly ledger: Ledger;
  readonly walks: ListWalks;
  readonly strays: StrayAccesses;
  readonly stacks: Stacks;
  readonly structures: Structures;
  readonly remappings: Remappings;
  /** Only for a program that replaces some of the kernel's calls. */
  readonly own: OwnCodeChecker | undefined;
}

/**
 * Judges each load and store. The MMU reports only those to pages where one could be wrong, so the
 * program's variables, private stacks, mapped regions and pages that lie inside one block run at full speed.
 */
export class AccessChecker {
  private readonly origins: Origins;
  /** The linker leaves a page spare below the heap. It counts as heap, to catch underflows. */
  private readonly heapStart: Address;

  constructor(
    private readonly kernel: Kernel,
    private readonly code: Code | undefined,
    private readonly parts: Parts,
  ) {
    const { mmu, cpu } = kernel.machine;
    this.origins = new Origins(kernel, parts.ledger, code);
    this.heapStart = kernel.ram.u32(minheap) - PAGE_SIZE;
    mmu.addWatcher({
      ignoresStack: true,
      watches: (page): boolean => this.watches(page),
      access: (address, size, write): void => this.judge(address, size, write),
    });
    if (!code) return;

    mmu.addWatcher({
      ignoresStack: true,
      ignoresReads: true,
      watches: (page): boolean => page >= code.start && page < code.end,
      access: (address, size, write): void => {
        if (address < code.end)
          this.report({ address, size, write }, (access) => parts.strays.describe(access));
      },
    });
    cpu.onTranslate = (address): void => this.judgeJump(address, code);
  }

  private watches(page: VirtualAddress): boolean {
    if (page < this.heapStart) return page < TEXT_START;
    // A course may map more than a heap, or allocate in its own way. The kernel judges those addresses.
    if (page >= this.kernel.map.privateHeap && !this.isInVgetmemHeap(page)) return false;
    return !this.parts.ledger.isInsideBlock(page);
  }

  private judge(address: VirtualAddress, size: number, write: boolean): void {
    const { ledger, walks, strays, stacks, structures, own } = this.parts;
    if (own?.isListWork({ address, size, write })) return;
    const { heapEnd, privateHeap } = this.kernel.map;
    if (address >= privateHeap && !this.isInVgetmemHeap(address)) return;
    const isInHeap = address >= privateHeap || (address >= this.heapStart && address < heapEnd);
    if (isInHeap || this.concernsBlockInFrames(address, write)) {
      const block = ledger.blockAt(address);
      if (block?.live && block.isHigh) {
        this.report({ address, size, write }, (access) => highZoneFault(access, block));
        return;
      }
      const origin = this.origins.strayedFrom(address, write, block);
      if (block?.live && block.holds(address, size) && !(origin && ranInto(origin, block, size))) return;

      const access = { address, size, write };
      if (stacks.hasOverflowedTo(address) || (!write && stacks.isJustAboveTop(address))) return;
      if (own?.isHeaderWork(access, origin)) return;
      if ((!origin || origin === block) && walks.allows(access, block)) structures.noteAccess(access);
      else this.report(access, () => heapFault(ledger, access, origin, heapAt(this.kernel, address)));
    } else if (isKernelVariable(address)) {
      walks.atRoot({ address, size, write });
      structures.noteAccess({ address, size, write });
    } else if (address < TEXT_START || address >= heapEnd) {
      const access = { address, size, write };
      if (!strays.allows(access) && !stacks.hasOverflowedTo(address))
        this.report(access, () => strays.describe(access));
    }
  }

  private isInVgetmemHeap(address: VirtualAddress): boolean {
    const { kernel, parts } = this;
    return (
      kernel.profile.hasVgetmem &&
      address < heapEndOf(kernel, getpid(kernel)) &&
      !parts.remappings.covers(address)
    );
  }

  /** A program may read a page by its frame's address, so such a read must almost touch a block to be its fault. */
  private concernsBlockInFrames(address: VirtualAddress, write: boolean): boolean {
    const { kernel, parts } = this;
    if (!isAmongFrames(kernel, address)) return false;
    if (parts.ledger.blockAt(address)) return true;
    const reach = !write && holdsPage(kernel, address) ? 2 * WORD : REACH;
    const near = parts.ledger.blocksIn(
      Math.max(address - reach, kernel.map.frames.items.base),
      address + reach,
    );
    return near.some((block) => block.live);
  }

  /** One runaway loop can cross several kinds of memory, so a line gets one finding for all its accesses. */
  private report(access: Access, describe: (access: Access) => Observation): void {
    // What a process does after a jump into low memory is not its program's doing.
    const { eip } = this.kernel.machine.cpu;
    if (this.code && eip < TEXT_START) return;
    this.parts.structures.noteAccess(access);
    this.parts.findings.addHere("access", () => describe(access));
  }

  /** A program may run code that it has written into its variables or a block of its own. */
  private judgeJump(address: VirtualAddress, code: Code): void {
    const block = this.parts.ledger.blockAt(address);
    if ((address >= code.start && address < this.heapStart) || (block?.live && !block.stackOf)) return;
    this.parts.findings.addHere("jump", () => ({
      kind: "invalid-address",
      message: `jump to ${hex(address)}, ${address < GLOBALS_START ? "which is NULL, or close to it" : "which is not code"}`,
      address,
      notes: [WILD_JUMP],
    }));
  }
}

function ranInto(origin: Block, reached: Block, size: number): boolean {
  const gap = Math.max(origin.start, reached.start) - Math.min(origin.limit, reached.limit);
  // A pointer one element before a block is how some programs count from 1.
  const countsFromOne = origin.start + size === reached.start;
  return origin !== reached && !countsFromOne && gap <= 2 * POOL_ID_BYTES;
}
