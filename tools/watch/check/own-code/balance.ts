import { WORD } from "../../../../kernel/include/layouts.ts";
import type { Address } from "../../../../kernel/include/types.ts";
import { counted } from "../../../base/text/wording.ts";
import type { Bounds } from "../../../state/free-list.ts";
import { BLOCK_ALIGNMENT } from "../../../state/free-list.ts";
import { isWithin } from "../../../state/tables.ts";
import type { LiveTarget } from "../../../state/target.ts";
import type { Block } from "../block.ts";
import type { Account } from "./account.ts";
import type { Custody } from "./custody.ts";
import { lengthOfFree } from "./free-list-shape.ts";
import { describeRange, holds, rangeOf, subtract, union } from "./ranges.ts";
import type { References } from "./references.ts";
import { badAddress, type Problem } from "./verifier.ts";
import type { Writes } from "./writes.ts";

/** If more than this leaves the list with a block, it is no header, but a missed split or the rest of a batch. */
const LARGEST_HEADER = 8 * BLOCK_ALIGNMENT;

/** Works out where each byte of an account went: to a block, to the free list, or to the allocator's reserve. */
export class Balance {
  constructor(
    private readonly target: LiveTarget,
    private readonly custody: Custody,
    private readonly references: References,
  ) {}

  /** Records the extent of the block that a call has returned as `result`. */
  measure(block: Block, result: Address, account: Account, writes: Writes): Problem | undefined {
    const taken = account.isExact ? account.taken.find((range) => holds(range, rangeOf(block))) : undefined;
    const extra = taken ? taken.end - taken.start - (block.limit - block.start) : 0;
    const isBatch = taken !== undefined && extra > LARGEST_HEADER && this.isKept(taken, writes);
    this.custody.measure(block, isBatch ? undefined : taken);
    if (isBatch) this.custody.keep(taken);
    account.usedReserve ||= isBatch || !taken || (extra > 0 && this.custody.hasReserve);
    if (isBatch || extra <= LARGEST_HEADER || this.target.replaces("freemem")) return undefined;
    return badAddress(
      result,
      `and took ${counted(extra, "byte")} more than it needed, which the kernel's freemem knows nothing of`,
    );
  }

  /** Finds bytes that a call has lost or invented. `given` is the block that it returned, and `free` the list now. */
  judge(
    account: Account,
    given: Block | undefined,
    free: readonly Bounds[],
    writes: Writes,
  ): Problem | undefined {
    const { custody } = this;
    const extents = account.freed.flatMap((block) => custody.extentOf(block) ?? []);
    const owed = union(extents, []);
    const spent = given ? [custody.extentOf(given) ?? rangeOf(given)] : [];
    const invented = subtract(account.returned, owed);
    account.usedReserve ||=
      extents.length < account.freed.length || (custody.hasReserve && invented.length > 0);

    let lost: Bounds | undefined;
    for (const range of subtract(union(account.taken, subtract(owed, account.returned)), spent)) {
      if (
        custody.adjoinsReserve(range) ||
        this.isKept(range, writes) ||
        this.mayBeLinked(range, account, writes)
      ) {
        custody.keep(range);
        account.usedReserve = true;
      } else lost ??= range;
    }
    if (lost) return loss(this.target, lost, free);
    if (invented.length === 0 || custody.hasReserve) return undefined;
    const [first] = invented;
    const around = free.find((block) => holds(block, first));
    return {
      address: first.start,
      message: `put ${describeRange(first)} on the free list, which no one freed`,
      culprit: around && lengthOfFree(this.target, around.start),
    };
  }

  /**
   * A list may be linked by offsets or indices, which look like no pointer. So a freed block counts as being on one
   * if the call has stored a single word in it, and has left the free list and its total alone.
   */
  private mayBeLinked(range: Bounds, { taken, returned }: Account, { all }: Writes): boolean {
    return (
      taken.length + returned.length === 0 &&
      !all.some(({ start }) => isWithin(this.target.layout, "memlist", start)) &&
      all.some((write) => holds(range, write) && write.end - write.start <= WORD)
    );
  }

  private isKept(range: Bounds, writes: Writes): boolean {
    return this.references.inWrites(range, writes) || this.references.inVariables(range);
  }
}

/** If the lost bytes follow a free block, then the length of that block is too short. */
function loss(target: LiveTarget, range: Bounds, free: readonly Bounds[]): Problem {
  const below = free.find(({ end }) => end === range.start);
  return {
    address: range.start,
    message: `lost ${describeRange(range)}: they are neither free nor in use`,
    note: "they are not on memlist, and it kept no pointer to them",
    culprit: below && lengthOfFree(target, below.start),
  };
}
