// The free list and the pools' lists are kept in free memory, and programs may walk them. A pointer without an
// identity is taken to be on a walk if the program came to it by following the list since that memory was freed.

import { NULL } from "../../../kernel/include/constants.ts";
import { WORD } from "../../../kernel/include/layouts.ts";
import type { Address } from "../../../kernel/include/types.ts";
import { POOL_ID_BYTES } from "../../../kernel/memory/bufpool.ts";
import { BLOCK_ALIGNMENT, FreeListWalk, headerFields } from "../../state/free-list.ts";
import { addressOf, isWithin } from "../../state/tables.ts";
import type { LiveTarget } from "../../state/target.ts";
import type { Access } from "./access.ts";
import type { Block } from "./block.ts";
import type { Ledger } from "./ledger.ts";

export class ListWalks {
  /** The program has changed the free list itself, so the ledger no longer knows all that is in use. */
  edited = false;
  /** For each node that the program has read a link to, when it last did, by the ledger's clock. */
  private readonly visits = new Map<Address, number>();
  private readonly memlist: Address;

  constructor(
    private readonly target: LiveTarget,
    private readonly ledger: Ledger,
  ) {
    this.memlist = headerFields(target).link;
  }

  /** Notes an access to the kernel's variables. */
  atRoot({ address, write }: Access): void {
    const { layout } = this.target;
    const { size, fields } = layout.structs.bpentry;
    const isPoolHead =
      isWithin(layout, "buftab", address) &&
      (address - addressOf(layout, "buftab")) % size === fields.bpnext.offset;
    if (write && address === this.memlist) this.edited = true;
    if (!write && (isPoolHead || address === this.memlist)) this.follow(address);
  }

  /** Whether an access outside every live block is list work. `block` is the record at its address. */
  allows(access: Access, block: Block | undefined): boolean {
    const { address, size, write } = access;
    if (address >= this.target.memory.mainHeap.end) return false;
    if (block?.source === "getbuf") return this.allowsInPool(access, block);
    if (block?.live) return false;

    const node = address - (address % BLOCK_ALIGNMENT);
    if (!write && this.hasVisited(node, block)) {
      if (address === headerFields(this.target, node).link) this.follow(address);
      return true;
    }
    const { isWholeKernel } = this.target;
    if (!write && !this.edited && !isWholeKernel) return false;
    const free = this.freeBlockAround(address);
    // A kernel's accesses to memlist are not seen, so its walks begin at any header, and its edits show afterwards.
    if (isWholeKernel && free === undefined) this.edited = true;
    if (isWholeKernel && !write && address - (free ?? 0) < BLOCK_ALIGNMENT)
      this.visits.set(free as Address, this.ledger.clock);
    if (free === undefined) return this.edited;
    // TypeScript's pointers have no identities, so there a write into a freed block stays suspect.
    const mayBeStale = !this.target.code && block !== undefined;
    const isEdit = write && size === WORD && (this.edited || (!mayBeStale && this.hasVisited(free, block)));
    this.edited ||= isEdit;
    return isEdit || (!write && address - free < BLOCK_ALIGNMENT);
  }

  isHeader(address: Address): boolean {
    return this.freeBlockAround(address) === address;
  }

  private allowsInPool({ address, size, write }: Access, buffer: Block): boolean {
    const isLink = address === buffer.start - POOL_ID_BYTES && size === WORD;
    const isOnWalk = this.hasVisited(address, buffer) || (this.target.isWholeKernel && !write);
    if (!isLink || !isOnWalk || (write && buffer.live)) return false;
    if (!write && !buffer.live) this.follow(address);
    return true;
  }

  private follow(link: Address): void {
    const { ram } = this.target;
    const node = ram.contains(link, WORD) ? ram.u32(link) : NULL;
    if (node !== NULL) this.visits.set(node, this.ledger.clock);
  }

  private hasVisited(node: Address, block: Block | undefined): boolean {
    return (this.visits.get(node) ?? -1) >= (block?.changed ?? 0);
  }

  /** The block on the free list that holds an address. It gives up where the list is out of order. */
  private freeBlockAround(address: Address): Address | undefined {
    const walk = new FreeListWalk(this.target);
    while (walk.advance() && !walk.isOutOfOrder && walk.address <= address)
      if (address - walk.address < Math.max(walk.length, BLOCK_ALIGNMENT)) return walk.address;
    return undefined;
  }
}
