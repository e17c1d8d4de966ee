// Verifies a program's own getmem, getstk and freemem. The free list is read whenever a call gains or loses
// the CPU, so the bytes that each call took and gave back are known even when calls are interleaved.
import { SYSERR } from "../../../kernel/constants.ts";
import { hex } from "../../../kernel/hex.ts";
import type { Kernel } from "../../../kernel/kernel.ts";
import { memblk } from "../../../kernel/layouts.ts";
import { roundmb } from "../../../kernel/memory/free-list.ts";
import { stackBottom } from "../../../kernel/memory/getstk.ts";
import { isInHeap } from "../../../kernel/own-code/announce.ts";
import type { Address } from "../../../kernel/types.ts";
import { RangeMap } from "../../state/range-map.ts";
import { counted } from "../../text/wording.ts";
import { type Block, describeBlock } from "../block.ts";
import type { Ledger } from "../ledger.ts";
import { type FreeList, readFreeList } from "./free-list-shape.ts";
import { isHeapCall, type OpenCall, type OpenCalls } from "./open-calls.ts";
import { describeRange, type Range, subtract, union } from "./ranges.ts";
import { badAddress, firstNew, type Problem, type Problems, type Verifier } from "./verifier.ts";

/** Our freemem gives back only what was asked for. Beside it, more than this is no header, but a missed split. */
const LARGEST_HEADER = 64;

interface Account {
  /** The free blocks when the call last gained the CPU. */
  before: readonly Range[] | undefined;
  taken: Range[];
  returned: Range[];
  /** The part of `returned` that no other process has had the chance to take. */
  justReturned: Range[];
  /** Whether `taken` and `returned` are all, and only, this call's doing. */
  isExact: boolean;
  /** For freemem: the block, if the program's request was sound. */
  readonly freed: Block | undefined;
  /** Blocks that it got from other calls, to hand on. */
  readonly borrowed: Block[];
}

export class HeapCalls implements Verifier {
  private readonly accounts = new WeakMap<OpenCall, Account>();
  /** All that was taken for a block, with any header. It is missing from those that could not be measured. */
  private readonly extents = new WeakMap<Block, Range | undefined>();
  private readonly owners = new RangeMap<Block>();
  private known: Problems = new Map();

  constructor(
    private readonly kernel: Kernel,
    private readonly ledger: Ledger,
    private readonly calls: OpenCalls,
  ) {}

  /** The block in use whose header or trailer holds an address. */
  ownerOfHeader(address: Address): Block | undefined {
    const block = this.owners.spanAt(address)?.value;
    return block?.live && (address < block.start || address >= block.limit) ? block : undefined;
  }

  enter(call: OpenCall): void {
    const [address, nbytes] = call.args;
    const block = call.name === "freemem" ? this.ledger.blockAt(address) : undefined;
    const isSound = block?.live && block.start === address && block.limit === address + roundmb(nbytes);
    const freed = isSound ? block : undefined;
    this.accounts.set(call, {
      before: [],
      taken: [],
      returned: [],
      justReturned: [],
      isExact: true,
      freed,
      borrowed: [],
    });
    this.resume(call);
  }

  resume(call: OpenCall): void {
    const { blocks, problems } = readFreeList(this.kernel.ram);
    this.accountOf(call).before = this.isMidChange(call) ? undefined : blocks;
    if (!this.calls.all.some((open) => isHeapCall(open) && open.lastWrite)) this.known = problems;
  }

  suspend(call: OpenCall): void {
    this.settle(call);
    if (call.isExposed) this.accountOf(call).isExact = false;
  }

  /** The call has had another allocate or free for it, and that one answers for the bytes. */
  delegate(call: OpenCall, block: Block | undefined): void {
    const account = this.accountOf(call);
    account.isExact = false;
    if (block) account.borrowed.push(block);
  }

  judgeResult(call: OpenCall, result: number): Problem | undefined {
    if (call.name === "freemem" || result === SYSERR) return undefined;
    const { start, end } = rangeOf(call, result);
    if (start === end) return badAddress(result, `for a size of ${call.args[0]}, which must fail`);
    if (!isInHeap(this.kernel, start, end - start))
      return {
        ...badAddress(result, "and the block there is not all in the heap"),
        note: "to fail, return SYSERR",
      };
    if (start % memblk.size !== 0)
      return badAddress(
        result,
        call.name === "getstk"
          ? "which is not the highest word of a block aligned to 8 bytes"
          : "which is not aligned to 8 bytes",
      );
    const { borrowed } = this.accountOf(call);
    const used = this.ledger.blocksIn(start, end).find((block) => isHeld(block) && !borrowed.includes(block));
    return (
      used &&
      badAddress(result, `which overlaps ${describeBlock(used)} at ${hex(used.start)} that is already in use`)
    );
  }

  verify(call: OpenCall, result: number): Problem | undefined {
    const { blocks, problems } = this.settle(call);
    const account = this.accountOf(call);
    const wanted = call.name === "freemem" || result === SYSERR ? undefined : rangeOf(call, result);
    const extent = wanted && this.recordExtent(account, wanted);
    if (this.isMidChange(call)) return undefined;

    const damage = firstNew(problems, this.known);
    this.known = problems;
    if (!blocks) return damage;
    const misuse = (wanted && this.judgeBlock(result, wanted, blocks, account)) ?? this.overlap(account);
    if (misuse || !account.isExact) return misuse ?? damage;
    if (call.name !== "freemem" || result === SYSERR) return imbalance(account, extent, undefined) ?? damage;
    const { freed } = account;
    if (!freed) return damage;
    const owed = this.extents.get(freed) ?? { start: freed.start, end: freed.limit };
    const isUnmeasured = this.extents.has(freed) && !this.extents.get(freed);
    return (isUnmeasured ? undefined : imbalance(account, undefined, owed)) ?? damage;
  }

  private judgeBlock(
    result: Address,
    wanted: Range,
    free: readonly Range[],
    account: Account,
  ): Problem | undefined {
    const size = wanted.end - wanted.start;
    const held = subtract([wanted], free).reduce((sum, { start, end }) => sum + end - start, 0);
    if (held === 0 && size > 0) return badAddress(result, "which is still on the free list");
    if (held < size)
      return badAddress(
        result,
        `which is too small: it needs ${size} bytes, and ${size - held} of them are still free`,
      );
    const extent = account.isExact ? account.taken.find((range) => holds(range, wanted)) : undefined;
    const extra = extent ? extent.end - extent.start - size : 0;
    if (extra > LARGEST_HEADER && !this.kernel.own?.replaces("freemem"))
      return badAddress(
        result,
        `and took ${counted(extra, "byte")} more than it needed, which freemem will never give back`,
      );
    return undefined;
  }

  private recordExtent({ taken, isExact }: Account, wanted: Range): Range | undefined {
    const extent = isExact ? taken.find((range) => holds(range, wanted)) : undefined;
    const block = this.ledger.blockAt(wanted.start);
    if (block?.start !== wanted.start) return extent;
    this.extents.set(block, extent);
    if (extent) this.owners.set(extent.start, extent.end, block);
    return extent;
  }

  private overlap({ justReturned }: Account): Problem | undefined {
    const [used] = justReturned.flatMap(({ start, end }) => this.ledger.blocksIn(start, end).filter(isHeld));
    if (!used) return undefined;
    const message = `made a free block overlap ${describeBlock(used)} at ${hex(used.start)}, which is in use`;
    return { address: used.start, message };
  }

  /** Adds to the call's account what has changed since it gained the CPU. */
  private settle(call: OpenCall): FreeList {
    const list = readFreeList(this.kernel.ram);
    const account = this.accountOf(call);
    const { before, taken, returned } = account;
    account.justReturned = [];
    if (before && list.blocks) {
      const [took, gave] = [subtract(before, list.blocks), subtract(list.blocks, before)];
      account.taken = union(subtract(taken, gave), subtract(took, returned));
      account.returned = union(subtract(returned, took), subtract(gave, taken));
      account.justReturned = gave;
    } else account.isExact = false;
    account.before = list.blocks;
    return list;
  }

  private isMidChange(call: OpenCall): boolean {
    return this.calls.all.some((other) => other !== call && isHeapCall(other) && other.isExposed);
  }

  private accountOf(call: OpenCall): Account {
    return this.accounts.get(call) as Account;
  }
}

function rangeOf({ name, args: [nbytes] }: OpenCall, result: Address): Range {
  const start = name === "getstk" ? stackBottom(result, nbytes) : result;
  return { start, end: start + roundmb(nbytes) };
}

function holds(outer: Range, inner: Range): boolean {
  return outer.start <= inner.start && outer.end >= inner.end;
}

/** A pool keeps its memory even while its buffers are free. */
function isHeld(block: Block): boolean {
  return block.live || block.source === "getbuf";
}

/** The call should have taken just `kept`, and given back just `owed`. */
function imbalance(account: Account, kept: Range | undefined, owed: Range | undefined): Problem | undefined {
  const [lost] = [
    ...subtract(account.taken, kept ? [kept] : []),
    ...subtract(owed ? [owed] : [], account.returned),
  ];
  if (lost)
    return { address: lost.start, message: `lost ${describeRange(lost)}: they are neither free nor in use` };
  const [invented] = subtract(account.returned, owed ? [owed] : []);
  if (!invented) return undefined;
  return {
    address: invented.start,
    message: `put ${describeRange(invented)} on the free list, which no one freed`,
  };
}
