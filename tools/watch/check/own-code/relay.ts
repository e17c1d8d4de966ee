import type { Allocator, Deallocator } from "../../../../kernel/core/events.ts";
import { SYSERR } from "../../../../kernel/include/constants.ts";
import type { Address } from "../../../../kernel/include/types.ts";
import { roundmb } from "../../../../kernel/memory/free-list.ts";
import type { RelatedSite } from "../../../findings/findings.ts";
import { heapOf } from "../../../state/free-list.ts";
import type { LiveTarget } from "../../../state/target.ts";
import type { Block } from "../block.ts";
import type { Ledger } from "../ledger.ts";
import type { HeapCalls } from "./heap-calls.ts";
import type { OpenCall, OpenCalls } from "./open-calls.ts";
import { holds } from "./ranges.ts";
import type { HeapEvents } from "./withheld-events.ts";

/**
 * Passes the heap's events on to the rest of the checker. What an allocator allocates and frees for itself is left
 * out. A wrong size is held back until the call has shown whether it takes the size from a header of its own.
 */
export class Relay {
  constructor(
    private readonly target: LiveTarget,
    private readonly ledger: Ledger,
    private readonly calls: OpenCalls,
    private readonly heap: HeapCalls,
    private readonly events: HeapEvents,
    /** Told when the program's freemem accepts what it should not have been given, and so may go wrong later. */
    private readonly misused: (cause: RelatedSite) => void,
  ) {}

  follow(): void {
    const { target, calls } = this;
    target.listen({
      allocated: (name, address, nbytes): void => this.allocated(name, address, nbytes),
      freeing: (name, address, nbytes): void => this.freeing(name, address, nbytes),
      freed: (name, address, nbytes): void => this.freed(name, address, nbytes),
      ownReturning: (_, result): void => {
        const call = calls.heapCall;
        if (result === SYSERR && call && call === calls.current) this.offerAsTold(call);
      },
    });
  }

  private allocated(name: Allocator, address: Address, nbytes: number): void {
    const call = name === "vgetmem" ? undefined : this.calls.heapCall;
    if (call && (call !== this.calls.current || call.name !== name)) return;
    this.events.allocated?.(name, address, nbytes);
    if (call) this.clearShadows(address, roundmb(nbytes));
  }

  private freeing(name: Deallocator, address: Address, nbytes: number): void {
    const call = name === "vfreemem" ? undefined : this.calls.heapCall;
    if (call && (call !== this.calls.current || call.name !== name)) return;
    // In a ruined heap, the ledger no longer knows whose block it is.
    if (name === "freemem" && this.heap.isRuined) return;
    const offered = call && this.heap.accountOf(call).offered;
    this.events.freeing?.(name, address, offered?.size ?? nbytes);
    if (offered) this.clearShadows(address, offered.limit - address);
  }

  private freed(name: Deallocator, address: Address, nbytes: number): void {
    if (name === "freemem" && this.heap.isRuined) return;
    const call = name === "vfreemem" ? undefined : this.calls.heapCall;
    if (!call) this.events.freed?.(name, address, nbytes);
    else if (call.name === name && call.args[0] === address) this.freedAsAsked(call, nbytes);
    else {
      // A collector frees the program's blocks from inside another call.
      const block = this.ledger.blockAt(address);
      if (block?.start === address && block.source !== "getbuf") this.release(call, block);
    }
  }

  /** The program's freemem has accepted the address that it was called with. */
  private freedAsAsked(call: OpenCall, nbytes: number): void {
    const {
      site,
      args: [address, toldSize],
    } = call;
    const account = this.heap.accountOf(call);
    const block = account.offered;
    const isSound = block && (hasSize(block, toldSize) || this.heap.knewSize(call, block));
    if (isSound) {
      this.release(call, block);
      // The block has gone to a list that we cannot read, and a wrong size may have chosen the wrong list.
      if (!hasSize(block, toldSize) && account.returned.length === 0)
        this.misused({ message: "the cause may be the size given to freemem", site });
    } else {
      this.offerAsTold(call);
      const range = { start: address, end: address + roundmb(nbytes) };
      if (range.start < range.end && holds(heapOf(this.target), range))
        this.events.freed?.("freemem", address, nbytes);
      else if (block) block.isWronglyFreed = true;
    }
    if (!isSound || block.isWronglyFreed)
      this.misused({ message: "the cause may be the wrong freemem", site });
  }

  /** Ends a block that a call has freed whole. Its inner calls may have announced the same block already. */
  private release(call: OpenCall, block: Block): void {
    if (!block.live) return;
    this.heap.accountOf(call).freed.push(block);
    this.events.freed?.("freemem", block.start, block.size);
  }

  /** A call has not freed just the block that it was offered, so the size that it was told matters after all. */
  private offerAsTold(call: OpenCall): void {
    const [address, nbytes] = call.args;
    const { offered } = this.heap.accountOf(call);
    if (offered && !hasSize(offered, nbytes) && !this.heap.isRuined)
      this.events.freeing?.("freemem", address, nbytes);
  }

  /** What a block held means nothing to its next holder, and an allocator may look in it for a mark of its own. */
  private clearShadows(address: Address, length: number): void {
    this.target.ram.shadow?.clear(address, length);
  }
}

function hasSize({ start, limit }: Block, nbytes: number): boolean {
  return limit - start === roundmb(nbytes);
}
