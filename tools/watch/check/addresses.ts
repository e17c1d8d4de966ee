// Judges an access by its address alone, as it must be when its pointer has no identity.

import { WORD } from "../../../kernel/include/layouts.ts";
import type { VirtualAddress } from "../../../machine/page-table.ts";
import { PAGE_SIZE } from "../../../machine/ram.ts";
import type { Observation } from "../../findings/findings.ts";
import type { Heap, LiveTarget } from "../../state/target.ts";
import type { Access } from "./access.ts";
import { heapFault, heapOverlap, REACH } from "./heap-faults.ts";
import { highZoneFault } from "./high-zone.ts";
import type { Ledger } from "./ledger.ts";
import type { ListWalks } from "./list-walks.ts";
import type { OwnCodeChecker } from "./own-code/own-code-checker.ts";
import type { Stacks } from "./stacks.ts";
import { isKernelVariable, type StrayAccesses } from "./stray-accesses.ts";
import type { Structures } from "./structures.ts";

/** What is wrong with an access. It is put into words only if it is news. */
export type Verdict = (() => Observation) | undefined;

export interface Records {
  readonly ledger: Ledger;
  readonly walks: ListWalks;
  readonly strays: StrayAccesses;
  readonly stacks: Stacks;
  readonly structures: Structures;
  /** Only for a program that replaces some of the kernel's calls. */
  readonly own: OwnCodeChecker | undefined;
}

export class Addresses {
  constructor(
    private readonly target: LiveTarget,
    private readonly records: Records,
  ) {}

  /** Whether no access to a page could be wrong by its address. */
  isSafe(page: VirtualAddress, write: boolean): boolean {
    const { memory, code } = this.target;
    if (memory.heapAt(page) || memory.heapAt(page + PAGE_SIZE - 1))
      return this.records.ledger.isInsideBlock(page);
    if (this.target.isWholeKernel)
      return memory.isOpen(page, write) && memory.isOpen(page + PAGE_SIZE - 1, write);
    if (page >= memory.privateStart) return true;
    return code !== undefined && page >= (write ? code.end : code.start) && page < memory.mainHeap.start;
  }

  judge(access: Access): Verdict {
    const { address, write } = access;
    const { memory, code, layout } = this.target;
    const { walks, structures, stacks, strays } = this.records;
    const heap = memory.heapAt(address);
    if (heap && this.concernsBlocks(access, heap)) return this.judgeInHeap(access, heap);
    if (code && address >= (write ? code.end : code.start) && address < memory.mainHeap.start)
      return undefined;
    if (isKernelVariable(layout, address)) {
      walks.atRoot(access);
      structures.noteAccess(access);
    } else if (!memory.isOpen(address, write) && !stacks.hasOverflowedTo(address))
      return (): Observation => strays.describe(access);
    return undefined;
  }

  private judgeInHeap(access: Access, heap: Heap): Verdict {
    const { address, size, write } = access;
    const { ledger, stacks, own, walks, structures } = this.records;
    const block = ledger.blockAt(address);
    if (block?.live && block.isHigh) return (): Observation => highZoneFault(access, block);
    if (block?.live && block.holds(address, size)) return undefined;
    if (stacks.hasOverflowedTo(address) || own?.isHeaderWork(access, undefined)) return undefined;
    const isFarFromBlocks = (): boolean =>
      ledger.blocksIn(address - PAGE_SIZE, address + PAGE_SIZE).length === 0;
    if (heap.endsAt && !walks.isHeader(address) && isFarFromBlocks() && heap.endsAt(address))
      return (): Observation => heapOverlap(access, heap);
    // A walk must hear of each link that it reads, even one just above a stack, where any read would be excused.
    if (walks.allows(access, block)) structures.noteAccess(access);
    else if (write || !stacks.isJustAboveTop(address))
      return (): Observation => heapFault(ledger, access, undefined, heap);
    return undefined;
  }

  /** A program may read a page by its frame's address, so such a read must almost touch a block to be its fault. */
  private concernsBlocks({ address, write }: Access, heap: Heap): boolean {
    const { ledger } = this.records;
    if (!heap.holdsPage || ledger.blockAt(address)) return true;
    const reach = !write && heap.holdsPage(address) ? 2 * WORD : REACH;
    return ledger
      .blocksIn(Math.max(address - reach, heap.start), address + reach)
      .some((block) => block.live);
  }
}
