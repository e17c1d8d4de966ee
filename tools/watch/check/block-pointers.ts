import { EVERYONE } from "../../../machine/shadow/bounds.ts";
import { identityIn, isPointer, pointerTo, type ShadowWord } from "../../../machine/shadow/rules.ts";
import type { LiveTarget } from "../../state/target.ts";
import { Block } from "./block.ts";
import { type Identities, NO_IDENTITY, NO_ONE, ownerFor } from "./identities.ts";
import type { Ledger, Lifetimes } from "./ledger.ts";
import { isFromMalloc } from "./malloc.ts";

/**
 * Gives blocks their identities, and keeps the machine's bounds in step with the ledger. One identity can have
 * several records: one in each process after a fork, and one for each part of a block that was freed in pieces.
 * The bounds are those of the record that was used last.
 */
export class BlockPointers implements Lifetimes {
  constructor(
    private readonly target: LiveTarget,
    private readonly ledger: Ledger,
    private readonly identities: Identities,
  ) {
    ledger.lifetimes = this;
  }

  /** The shadow of a pointer to a live block. */
  pointerTo(block: Block): ShadowWord {
    if (!this.hasIdentity(block) && !block.isHigh) {
      block.identity = this.identities.create(block);
      this.admit(block);
    }
    return pointerTo(block.identity);
  }

  /** Lets pointers to a live block reach all of it without being asked about again. */
  admit(block: Block): void {
    if (!this.hasIdentity(block)) return;
    this.identities.assign(block.identity, block);
    this.identities.bounds.grant(block.identity, block.start, block.end, this.ownerOf(block));
  }

  /** The current process's record of the block that a pointer is for. `reached` is the record where it points. */
  originOf(pointer: ShadowWord, reached: Block | undefined): Block | undefined {
    const last = isPointer(pointer) ? this.identities.subjectOf(identityIn(pointer)) : undefined;
    if (!(last instanceof Block)) return undefined;
    if (reached?.serial === last.serial) return reached;
    if (this.identities.bounds.ownerOf(identityIn(pointer)) === this.ownerOf(last)) return last;
    const inherited = this.ledger.blockAt(last.start);
    return inherited?.serial === last.serial ? inherited : undefined;
  }

  ended(block: Block): void {
    if (!this.hasIdentity(block)) return;
    this.identities.assign(block.identity, block);
    this.identities.bounds.revoke(block.identity, this.ownerOf(block));
  }

  abandoned(blocks: readonly Block[]): void {
    for (const block of blocks)
      if (this.hasIdentity(block)) this.identities.bounds.revoke(block.identity, NO_ONE);
  }

  reused(buffer: Block): void {
    if (buffer.identity !== NO_IDENTITY && this.identities.subjectOf(buffer.identity) === buffer)
      this.identities.assign(buffer.identity, buffer.copy());
    buffer.identity = NO_IDENTITY;
  }

  private ownerOf(block: Block): number {
    if (block.source !== "vgetmem" && !isFromMalloc(block)) return EVERYONE;
    this.identities.bounds.hasOwners = true;
    return ownerFor(this.target.currentPid);
  }

  /** An identity may have gone to something else, if another process has freed its own copy of the block. */
  private hasIdentity(block: Block): boolean {
    const subject = this.identities.subjectOf(block.identity);
    return subject === block || (subject instanceof Block && subject.serial === block.serial);
  }
}
