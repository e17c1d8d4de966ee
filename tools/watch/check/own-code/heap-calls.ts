// Verifies a program's own getmem, getstk and freemem by what each call leaves behind.

import { NULLPROC, SYSERR } from "../../../../kernel/include/constants.ts";
import { hex } from "../../../../kernel/include/hex.ts";
import { roundmb } from "../../../../kernel/memory/free-list.ts";
import type { Bounds } from "../../../state/free-list.ts";
import { headerFields, heapOf } from "../../../state/free-list.ts";
import type { LiveTarget } from "../../../state/target.ts";
import { type Block, describeBlock } from "../block.ts";
import type { Ledger } from "../ledger.ts";
import { Account } from "./account.ts";
import { Balance } from "./balance.ts";
import type { Collections } from "./collections.ts";
import type { Custody } from "./custody.ts";
import { BROKEN, type FreeList, lengthOfFree, readFreeList, totalKey } from "./free-list-shape.ts";
import { hasWritten, isHeapCall, type OpenCall, type OpenCalls } from "./open-calls.ts";
import { misplacement, promisedBy, stillFree } from "./placement.ts";
import { holds, rangeOf, subtract } from "./ranges.ts";
import { References } from "./references.ts";
import { badAddress, firstNew, type Problem, type Problems, refusal, type Verifier } from "./verifier.ts";

const NO_LIST: FreeList = { surplus: 0, problems: new Map() };

export class HeapCalls implements Verifier {
  /** The list is broken, or memory has two owners. What goes wrong in the heap after that follows from it. */
  isRuined = false;
  private readonly accounts = new WeakMap<OpenCall, Account>();
  private readonly references: References;
  private readonly balance: Balance;
  /** What was already wrong with the list, and so is not the fault of the next call to return. */
  private known: Problems = new Map();
  /** Whether the allocator keeps up memlist. That is settled by its first block. */
  private usesMemlist: boolean | undefined;

  constructor(
    private readonly target: LiveTarget,
    private readonly ledger: Ledger,
    private readonly calls: OpenCalls,
    private readonly custody: Custody,
    private readonly collections: Collections,
  ) {
    this.references = new References(target, ledger);
    this.balance = new Balance(target, custody, this.references);
  }

  accountOf(call: OpenCall): Account {
    return this.accounts.get(call) as Account;
  }

  /** False for a call that has collected garbage, and for one inside another. */
  freedOnlyItsOwn(call: OpenCall): boolean {
    const account = this.accounts.get(call);
    return account?.freed.every((block) => block === account.offered) ?? false;
  }

  enter(call: OpenCall): void {
    const [address] = call.args;
    const block = call.name === "freemem" ? this.ledger.blockAt(address) : undefined;
    const isFromHeap = block?.source === "getmem" || block?.source === "getstk";
    const isStart = isFromHeap && block.live && block.start === address;
    this.accounts.set(call, new Account(isStart ? block : undefined, this.ledger.clock));
    this.resume(call);
  }

  resume(call: OpenCall): void {
    const { blocks, problems } = this.readList();
    this.accountOf(call).open(this.isMidChange(call) ? undefined : blocks);
    if (!this.calls.all.some((open) => isHeapCall(open) && hasWritten(open))) this.known = problems;
  }

  suspend(call: OpenCall): void {
    this.settle(call);
    if (call.isExposed) this.accountOf(call).isExact = false;
  }

  /** Ends the blocks that the allocator's other functions have put on the free list. */
  sweep(): void {
    this.collections.collectIn(
      this.readList().blocks ?? [],
      (block) => !block.stackOf && block.source !== "getbuf",
    );
  }

  /**
   * Whether a freemem that was told the wrong size has found the right one for itself. If the block has not reached
   * the free list, that cannot be seen, and the call is trusted unless its blocks are known to have no headers.
   */
  knewSize(call: OpenCall, block: Block): boolean {
    this.settle(call);
    const { isExact, returned } = this.accountOf(call);
    if (!isExact || returned.length === 0) return !this.custody.hasBareBlocks;
    const extent = this.custody.extentOf(block);
    const isAll = subtract([extent ?? rangeOf(block)], returned).length === 0;
    const isMore = returned.some(({ start, end }) =>
      this.ledger.blocksIn(start, end).some((other) => other !== block && isHeld(other)),
    );
    return (
      isAll && !isMore && (!extent || this.custody.hasReserve || subtract(returned, [extent]).length === 0)
    );
  }

  judgeResult(call: OpenCall, result: number): Problem | undefined {
    const wanted = promisedBy(call, result);
    if (!wanted) return undefined;
    const problem = misplacement(call, result, wanted, this.target);
    if (problem) return this.ruin(problem);

    if (!call.isTrusted) this.collections.makeWay(wanted);
    const used = this.ledger.blocksIn(wanted.start, wanted.end).filter(isHeld);
    if (used.length === 0) return undefined;
    const what = `which overlaps ${describeBlock(used[0])} at ${hex(used[0].start)} that is already in use`;
    return this.ruin(badAddress(result, what), used);
  }

  verify(call: OpenCall, result: number): Problem | undefined {
    const list = this.settle(call);
    const wanted = promisedBy(call, result);
    const found = wanted && this.ledger.blockAt(wanted.start);
    const given = found?.live && found.start === wanted?.start ? found : undefined;
    const misdeed = this.isRuined ? undefined : this.judgeDeeds(call, result, given);
    const isListDue = !this.isRuined && this.usesMemlist !== false && !this.isMidChange(call);
    const damage = isListDue ? this.judgeList(call, result, given, list) : undefined;
    const { offered } = this.accountOf(call);
    return offered && this.isForeign(offered) ? undefined : (misdeed ?? damage);
  }

  /** Brings the records up to date, and judges what does not depend on the shape of the list. */
  private judgeDeeds(call: OpenCall, result: number, given: Block | undefined): Problem | undefined {
    const { collections, custody } = this;
    const account = this.accountOf(call);
    if (given && this.usesMemlist === undefined) {
      this.usesMemlist = !this.hasLeftMemlist(call, given);
      if (!this.usesMemlist) custody.keep(heapOf(this.target));
    }
    account.freed.push(
      ...collections.collectIn(account.justReturned, (block) => collections.isOrphan(block)),
    );
    if (account.isExact) for (const range of [...account.taken, ...account.returned]) custody.forget(range);
    const waste = given && this.balance.measure(given, result, account, call.writes);
    return this.judgeRefusal(call, result) ?? this.trespass(call, given) ?? waste;
  }

  /** Judges the free list, and where the bytes went that left it or should have joined it. */
  private judgeList(
    call: OpenCall,
    result: number,
    given: Block | undefined,
    { blocks: free, problems, surplus }: FreeList,
  ): Problem | undefined {
    const account = this.accountOf(call);
    const known = new Set(this.known.keys());
    this.known = problems;
    if (known.has(BROKEN)) return undefined;
    const ruin = free
      ? ((given && stillFree(result, rangeOf(given), free)) ?? this.overlap(account, free))
      : problems.get(BROKEN);
    if (!free || ruin) return this.ruin(ruin);
    const isSoundRequest = call.name !== "freemem" || result === SYSERR || this.isSoundFree(account);
    const imbalance =
      account.isExact && isSoundRequest ? this.balance.judge(account, given, free, call.writes) : undefined;
    // An allocator may count its reserve as free.
    if (account.usedReserve && surplus > 0) known.add(totalKey(surplus));
    return imbalance ?? firstNew(problems, known);
  }

  /** An allocator that replaces every user of memlist may take the heap over, and leave memlist as booting did. */
  private hasLeftMemlist(call: OpenCall, first: Block): boolean {
    const { target } = this;
    const { taken, isExact } = this.accountOf(call);
    const head = headerFields(target).link;
    return (
      ["getmem", "freemem", "getstk"].every((name) => target.replaces(name)) &&
      !(isExact && taken.some((range) => holds(range, rangeOf(first)))) &&
      target.ram.u32(head) === heapOf(target).start &&
      this.references.inVariables(heapOf(target))
    );
  }

  private isSoundFree({ offered, freed }: Account): boolean {
    return offered !== undefined && freed.includes(offered) && !offered.isWronglyFreed;
  }

  /** On Xinu, main's stack would have come from the program's getstk. Here it has ours, and so no header. */
  private isForeign({ allocatedAt }: Block): boolean {
    return allocatedAt?.pid === NULLPROC && this.target.replaces("getstk");
  }

  private judgeRefusal(call: OpenCall, result: number): Problem | undefined {
    const { offered } = this.accountOf(call);
    if (result !== SYSERR || !offered?.live || offered.isWronglyFreed) return undefined;
    if (roundmb(call.args[1]) !== offered.limit - offered.start || offered.stackOf?.ended === false)
      return undefined;
    // The program has done its part, so the block is no leak.
    offered.isWronglyFreed = true;
    if (this.known.has(BROKEN)) return undefined;
    if (offered.source !== "getstk" || this.target.replaces("getstk")) return refusal(offered);
    const note =
      "stacks come from the kernel's getstk, which adds no header: accept them, or replace getstk too";
    return { ...refusal(offered), note };
  }

  /** Finds a write into a block that was in use before the call began, and still is. */
  private trespass(call: OpenCall, given: Block | undefined): Problem | undefined {
    const account = this.accountOf(call);
    // In TypeScript, a write to a table that the allocator keeps in a block would look the same.
    if (!this.target.code || (call.name === "freemem" && !this.isSoundFree(account))) return undefined;
    const isVictim = (block: Block): boolean =>
      block.live &&
      block !== given &&
      block.serial <= account.openedAt &&
      block.stackOf?.pid !== this.target.currentPid &&
      !block.isWronglyFreed &&
      !this.collections.isOrphan(block);
    for (const { start, end } of call.writes.all) {
      const victim = this.ledger
        .blocksIn(start, end)
        .find((block) => isVictim(block) && start < block.end && end > block.start);
      if (!victim) continue;
      const address = Math.max(start, victim.start);
      return {
        address,
        message: `wrote at ${hex(address)}, in ${describeBlock(victim)} at ${hex(victim.start)} that is in use`,
        culprit: { address, name: "that block" },
      };
    }
    return undefined;
  }

  /** Finds a block in use among the bytes that a call has just put on the free list. */
  private overlap({ justReturned }: Account, free: readonly Bounds[]): Problem | undefined {
    const [first] = justReturned.flatMap(({ start, end }) => this.ledger.blocksIn(start, end).filter(isHeld));
    if (!first) return undefined;
    // An allocator with a reserve may have given back a whole batch too soon, with a length that is right.
    const below = this.custody.hasReserve
      ? undefined
      : free.find(({ start, end }) => start < first.start && end > first.start);
    return {
      address: first.start,
      message: `made a free block overlap ${describeBlock(first)} at ${hex(first.start)}, which is in use`,
      culprit: below && lengthOfFree(this.target, below.start),
    };
  }

  /** Only the first such problem is news. `blocks` are those that now have a second owner. */
  private ruin(problem: Problem | undefined, blocks: readonly Block[] = []): Problem | undefined {
    const isNews = !this.isRuined;
    this.isRuined = true;
    for (const block of blocks) block.isWronglyFreed = true;
    return isNews ? problem : undefined;
  }

  private settle(call: OpenCall): FreeList {
    const list = this.readList();
    this.accountOf(call).settle(list.blocks);
    return list;
  }

  private readList(): FreeList {
    return this.usesMemlist === false ? NO_LIST : readFreeList(this.target);
  }

  /** Whether another process was preempted in a heap call, and may have left the list half changed. */
  private isMidChange(call: OpenCall): boolean {
    return this.calls.all.some((other) => other !== call && isHeapCall(other) && other.isExposed);
  }
}

/** A pool keeps its memory even while its buffers are free. */
function isHeld(block: Block): boolean {
  return block.live || block.source === "getbuf";
}
