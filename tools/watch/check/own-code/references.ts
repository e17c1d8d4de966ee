import { WORD } from "../../../../kernel/include/layouts.ts";
import type { Address } from "../../../../kernel/include/types.ts";
import { isPointer, PLAIN } from "../../../../machine/shadow/rules.ts";
import type { Bounds } from "../../../state/free-list.ts";
import type { LiveTarget } from "../../../state/target.ts";
import type { Ledger } from "../ledger.ts";
import { isKernelVariable } from "../stray-accesses.ts";
import type { Writes } from "./writes.ts";

/** An allocator is unlikely to have more lists than this. */
const MOST_REMEMBERED = 256;

/** Looks for a pointer by which an allocator could find memory again, as a conservative collector would. */
export class References {
  /** The variables that have held such a pointer before. They are tried first, since a program's arrays may be vast. */
  private readonly holders = new Set<Address>();

  constructor(
    private readonly target: LiveTarget,
    private readonly ledger: Ledger,
  ) {}

  /** Whether one of the program's variables points into a range. */
  inVariables(range: Bounds): boolean {
    const { code, layout } = this.target;
    if (!code) return false;
    for (const holder of this.holders) if (this.pointsInto(holder, range)) return true;
    for (let at = code.end + (-code.end & (WORD - 1)); at + WORD <= code.image.end; at += WORD) {
      if (!this.pointsInto(at, range) || isKernelVariable(layout, at)) continue;
      // The words of a descriptor table, which assembly leaves without a name, often look like addresses in the heap.
      if (/^$|^[gi]dt/.test(code.symbolizer.objectAt(at)?.name ?? "")) continue;
      if (this.holders.size < MOST_REMEMBERED) this.holders.add(at);
      return true;
    }
    return false;
  }

  /** Whether a call has left such a pointer in the heap, but not on a stack or in the range itself. */
  inWrites(range: Bounds, writes: Writes): boolean {
    for (const { start, end } of writes.all)
      for (let at = start; at + WORD <= end; at += WORD) {
        if (!this.pointsInto(at, range) || (at >= range.start && at < range.end)) continue;
        const block = this.ledger.blockAt(at);
        if (!block?.live || !block.stackOf) return true;
      }
    return !writes.isComplete;
  }

  /** The program's own pointers to a block do not count. They have its identity, and the allocator's have none. */
  private pointsInto(word: Address, { start, end }: Bounds): boolean {
    const { ram } = this.target;
    const value = ram.u32(word);
    return value >= start && value < end && !isPointer(ram.shadow?.load(word, WORD) ?? PLAIN);
  }
}
