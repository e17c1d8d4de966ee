// Judges each access that the machine could not pass by itself: by what its pointer is for, if that is known.

import type { KernelAccess } from "../../../kernel/core/events.ts";
import { POOL_ID_BYTES } from "../../../kernel/memory/bufpool.ts";
import { entryBase, type VirtualAddress } from "../../../machine/page-table.ts";
import { identityIn, isPointer, type ShadowWord } from "../../../machine/shadow/rules.ts";
import type { Observation } from "../../findings/findings.ts";
import type { Bounds } from "../../state/free-list.ts";
import type { LiveTarget } from "../../state/target.ts";
import { type Access, distanceFrom, isWithinVariable } from "./access.ts";
import { Addresses, type Records, type Verdict } from "./addresses.ts";
import { Block } from "./block.ts";
import type { BlockPointers } from "./block-pointers.ts";
import { heapFault, REACH, useAfterFree } from "./heap-faults.ts";
import type { Identities } from "./identities.ts";
import { isFromMalloc, MALLOC_HEAP } from "./malloc.ts";
import type { Reports } from "./reports.ts";
import { globalOverflow, localOverflow, useAfterReturn } from "./variables/faults.ts";
import type { LocalExtent } from "./variables/frame-plan.ts";
import type { Frames } from "./variables/frames.ts";

/** What only machine code has. */
export interface Pointers {
  readonly identities: Identities;
  readonly blocks: BlockPointers;
  readonly frames: Frames;
  /** A program that names `buftab` is studying the pools, and may read a buffer's hidden ID on purpose. */
  readonly namesPools: boolean;
}

export class Accesses {
  readonly addresses: Addresses;
  pointers: Pointers | undefined;

  constructor(
    private readonly target: LiveTarget,
    private readonly reports: Reports,
    private readonly records: Records,
  ) {
    this.addresses = new Addresses(target, records);
  }

  /** Returns whether the access was wrong. */
  check(access: Access, pointer: ShadowWord): boolean {
    if (this.records.stacks.isOnEndedStack(access.address)) return false;
    return !this.records.own?.isListWork(access) && this.report(access, this.judge(access, pointer));
  }

  /** For the kernel's `accessing` event. Returns whether the access was wrong. */
  checkForKernel(
    from: VirtualAddress,
    offset: number,
    length: number,
    how: KernelAccess,
    pointer: ShadowWord,
  ): boolean {
    const start = (from + offset) >>> 0;
    const write = how === "write value" || how === "write bytes";
    if (this.isSound(start, length, write, pointer)) return false;
    const size = how === "read value" || how === "write value" ? length : 1;
    // A string belongs to the block that it starts in, even if its pointer has no identity.
    const first = size < length && !isPointer(pointer) ? this.records.ledger.blockAt(from) : undefined;
    const origin = first?.live && first.holds(from) && !first.isHigh ? first : undefined;
    for (let done = 0; done < length; done += size) {
      const access = { address: (start + done) >>> 0, size, write };
      if (origin?.holds(access.address) || this.records.own?.isListWork(access)) continue;
      const verdict = origin ? this.judgeInBlock(access, origin) : this.judge(access, pointer);
      // The kernel itself reports an address that is not mapped.
      if (verdict) return this.target.memory.isLegal(access.address) && this.report(access, verdict);
    }
    return false;
  }

  private isSound(start: VirtualAddress, length: number, write: boolean, pointer: ShadowWord): boolean {
    if (this.pointers && isPointer(pointer)) {
      const { bounds } = this.pointers.identities;
      return bounds.admits(identityIn(pointer), start, length, this.target.machine.cpu.owner);
    }
    return (
      entryBase(start) === entryBase(start + length - 1) && this.addresses.isSafe(entryBase(start), write)
    );
  }

  /** One runaway loop can cross several kinds of memory, so a line gets one finding for all its accesses. */
  private report(access: Access, verdict: Verdict): boolean {
    if (!verdict) return false;
    this.records.structures.noteAccess(access);
    this.records.own?.noteFault(access);
    this.reports.addHere("access", verdict);
    return true;
  }

  private judge(access: Access, pointer: ShadowWord): Verdict {
    const { pointers } = this;
    const subject = isPointer(pointer) && pointers?.identities.subjectOf(identityIn(pointer));
    if (!pointers || !subject) return this.addresses.judge(access);
    if (subject instanceof Block) {
      const origin = pointers.blocks.originOf(pointer, this.records.ledger.blockAt(access.address));
      return origin ? this.judgeInBlock(access, origin) : this.addresses.judge(access);
    }
    if (subject.kind === "local") return this.judgeInFrame(access, pointer, subject, pointers);
    if (subject.kind === "unset") return this.addresses.judge(access);
    if (isWithinVariable(subject, access)) return undefined;
    return this.overflow(access, subject, () => globalOverflow(this.target, access, subject));
  }

  private judgeInBlock(access: Access, origin: Block): Verdict {
    const { ledger, own, walks } = this.records;
    if (origin.live && origin.holds(access.address, access.size))
      return void this.pointers?.blocks.admit(origin);
    // What leaves a stack is judged by the stack pointer. A program that edits the free list frees blocks unseen.
    if (origin.live && (origin.stackOf || (walks.edited && !ledger.blockAt(access.address))))
      return this.addresses.judge(access);
    const { memory } = this.target;
    const heap = isFromMalloc(origin) ? MALLOC_HEAP : (memory.heapAt(origin.start) ?? memory.mainHeap);
    if (origin.live)
      return own?.isHeaderWork(access, origin) || (this.pointers?.namesPools && readsId(access, origin))
        ? undefined
        : this.overflow(access, origin, () => heapFault(ledger, access, origin, heap));
    if (
      origin.isWronglyFreed ||
      (walks.edited && !this.addresses.judge(access) && !ledger.blockAt(access.address)?.live)
    )
      return undefined;
    return (): Observation => useAfterFree(ledger, access, origin, heap);
  }

  private judgeInFrame(access: Access, pointer: ShadowWord, local: LocalExtent, pointers: Pointers): Verdict {
    const { state, base, stack } = pointers.frames.lookUp(identityIn(pointer), local);
    if (state === "foreign") return this.addresses.judge(access);
    if (stack && !stack.live) return this.judgeInBlock(access, stack);
    if (state === "ended") return (): Observation => useAfterReturn(access, local, base);
    const extent = { start: base + local.start, end: base + local.end };
    if (isWithinVariable(extent, access)) return undefined;
    return this.overflow(access, extent, () => localOverflow(access, local, base));
  }

  /** Arithmetic that we cannot follow may have led a pointer far away on purpose, so there the address must be wrong too. */
  private overflow(access: Access, extent: Bounds, describe: () => Observation): Verdict {
    return distanceFrom(extent, access) <= REACH || this.addresses.judge(access) ? describe : undefined;
  }
}

function readsId({ address, size, write }: Access, { source, start }: Block): boolean {
  return source === "getbuf" && !write && size === POOL_ID_BYTES && address === start - POOL_ID_BYTES;
}
