// Our kernel is not machine code, so shadows do not flow through it by themselves. This looks at those of a call's
// arguments, and gives one to what comes out: a new block, a message, or the arguments of a new process.

import { SYSERR } from "../../../kernel/include/constants.ts";
import { WORD } from "../../../kernel/include/layouts.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import { roundUp } from "../../../kernel/memory/memory-map.ts";
import { isFree } from "../../../kernel/own-code/announce.ts";
import { EAX, ESP } from "../../../machine/cpu/registers.ts";
import { UNMAPPED, type VirtualAddress } from "../../../machine/page-table.ts";
import { PAGE_OFFSET, PAGE_SIZE } from "../../../machine/ram.ts";
import {
  identityIn,
  isSurelyUnset,
  isUnset,
  PLAIN,
  type ShadowWord,
  UNSET,
  unsetFrom,
} from "../../../machine/shadow/rules.ts";
import type { Shadow } from "../../../machine/shadow/shadow.ts";
import { hasRow, rowOf } from "../../state/tables.ts";
import type { LiveTarget } from "../../state/target.ts";
import type { Block } from "./block.ts";
import type { BlockPointers } from "./block-pointers.ts";
import type { Identities } from "./identities.ts";
import type { Ledger } from "./ledger.ts";
import type { UnsetValues } from "./unset-values.ts";

export class KernelCalls {
  /** By pid: how many words of arguments its latest call has read. */
  private readonly wordsRead: number[] = [];
  /** By pid: the message in its mailbox, and the arguments that it was created with. */
  private readonly mail: ({ value: number; shadow: ShadowWord } | undefined)[] = [];
  private readonly firstArguments: ShadowWord[][] = [];
  /** By pid: the shadow of the message that it last took from a port. Until then, the node has the shadow. */
  private readonly fromPort: ShadowWord[] = [];
  /** The ledger's clock when a call last returned. */
  private lastReturn = 0;

  constructor(
    private readonly target: LiveTarget,
    private readonly shadow: Shadow,
    private readonly ledger: Ledger,
    private readonly blocks: BlockPointers,
    private readonly unset: UnsetValues,
    identities: Identities,
  ) {
    identities.keep(() =>
      [
        ...this.mail.flatMap((message) => message?.shadow ?? []),
        ...this.firstArguments.flat(),
        ...this.fromPort.flat(),
      ].map(identityIn),
    );
    target.listen({ argumentRead: (name, index): void => this.checkArgument(name, index) });
    if (target.isWholeKernel) this.followAllocators();
    else this.followOurKernel();
  }

  /** In a kernel that is machine code, shadows do flow. Only the links of its lists must not keep a dead identity. */
  private followAllocators(): void {
    const { target, shadow } = this;
    const offered = (address: VirtualAddress): void => {
      if (target.wordAt(target.currentPid, this.slot(0)) === address) shadow.mark(this.slot(0), WORD, PLAIN);
    };
    target.listen({
      freeing: (_, address): void => offered(address),
      bufferOffered: offered,
      ownReturned: (name, result): void => {
        if (name !== "mkbufpool" && !isFree(name))
          target.machine.cpu.shadows[EAX] = this.shadowOfResult(name, result);
      },
    });
  }

  private followOurKernel(): void {
    const { target } = this;
    target.listen({
      called: (name, args): void => {
        if (name === "send") this.post(args[0] as Pid, args[1] as number);
      },
      returned: (name, result): void => {
        target.machine.cpu.shadows[EAX] = result === SYSERR ? PLAIN : this.shadowOfResult(name, result);
      },
      messageQueued: (node): void => this.shadow.mark(node, WORD, this.shadow.peek(this.slot(1), WORD)),
      messageTaken: (node): void => {
        this.fromPort[target.currentPid] = this.shadow.peek(node, WORD);
        this.shadow.mark(node, WORD, PLAIN);
      },
      created: (pid): void => this.passArguments(pid),
      stackMapped: (pid): void => this.giveArguments(pid, target.machine.cpu.registers[ESP]),
    });
  }

  /** The shadow of the argument that has this value. If several have, a write uses the first and a read the last. */
  argumentFor(value: VirtualAddress, write: boolean): ShadowWord {
    const { mmu, ram } = this.target.machine;
    const count = this.wordsRead[this.target.currentPid] ?? 0;
    for (let i = 0; i < count; i++) {
      const slot = this.slot(write ? i : count - 1 - i);
      const at = mmu.peek(slot, false);
      if (ram.contains(at, WORD) && ram.u32(at) === value) return this.shadow.peek(slot, WORD);
    }
    return PLAIN;
  }

  /** For text that the kernel has read. */
  checkText(start: VirtualAddress, length: number): void {
    const { mmu } = this.target.machine;
    for (let i = 0, at = UNMAPPED; i < length; i++) {
      at = at === UNMAPPED || ((start + i) & PAGE_OFFSET) === 0 ? mmu.peek(start + i, false) : at + 1;
      const byte = at === UNMAPPED ? PLAIN : this.shadow.memory.load(at, 1);
      if (!isSurelyUnset(byte)) continue;
      this.unset.report(
        byte,
        "this call was given a string with a byte that was never set: is its NUL missing?",
      );
      return;
    }
  }

  private slot(index: number): VirtualAddress {
    return this.target.machine.cpu.registers[ESP] + WORD * (index + 1);
  }

  private checkArgument(name: string, index: number): void {
    this.wordsRead[this.target.currentPid] = index + 1;
    const shadow = this.shadow.peek(this.slot(index), WORD);
    if (shadow === PLAIN) return;
    // Whatever is printed has been widened to a word, but another call may take a char or a short.
    if (isUnset(shadow) || ((shadow & UNSET) !== 0 && (name.endsWith("printf") || name === "dtoa")))
      this.unset.report(shadow, `argument ${index + 1} of ${name} was never set`);
  }

  private post(receiver: Pid, value: number): void {
    const { target } = this;
    if (
      hasRow(target.layout, "proctab", receiver) &&
      rowOf(target, "proctab", receiver).signed("prhasmsg") === 0
    )
      this.mail[receiver] = { value, shadow: this.shadow.peek(this.slot(1), WORD) };
  }

  private shadowOfResult(name: string, result: number): ShadowWord {
    const { newest, clock } = this.ledger;
    const isNew = newest !== undefined && newest.serial > this.lastReturn;
    this.lastReturn = clock;
    if (isNew && newest.source === name && newest.live && newest.holds(result)) return this.handOut(newest);
    if (name === "ptrecv") return this.fromPort[this.target.currentPid] ?? PLAIN;
    if (name !== "receive" && name !== "recvclr" && name !== "recvtime") return PLAIN;
    const message = this.mail[this.target.currentPid];
    this.mail[this.target.currentPid] = undefined;
    return message?.value === (result | 0) ? message.shadow : PLAIN;
  }

  private handOut(block: Block): ShadowWord {
    const pointer = this.blocks.pointerTo(block);
    const { source, start, size, identity } = block;
    // A stack is marked a variable at a time, and what a program's own allocator returns may have been cleared.
    const mayBeCleared = this.target.isWholeKernel ? block.isFilled : this.target.replaces(source);
    if (pointer === PLAIN || source === "getstk" || mayBeCleared) return pointer;
    const set = Math.min(roundUp(block.setBytes, WORD), size);
    this.shadow.mark(start + set, source === "vgetmem" ? block.reusedBytes : size - set, unsetFrom(identity));
    return pointer;
  }

  /** A new process's arguments are the last words that create has read. */
  private passArguments(pid: Pid): void {
    const process = rowOf(this.target, "proctab", pid);
    const esp = process.unsigned("prstkptr");
    const count = (process.unsigned("prstkbase") - esp) / WORD - 1;
    const first = (this.wordsRead[this.target.currentPid] ?? 0) - count;
    this.firstArguments[pid] =
      first > 0 && count > 0 && count < PAGE_SIZE
        ? Array.from({ length: count }, (_, i) => this.shadow.peek(this.slot(first + i), WORD))
        : [];
    this.wordsRead[pid] = 0;
    this.mail[pid] = undefined;
    this.giveArguments(pid, esp);
  }

  private giveArguments(pid: Pid, esp: VirtualAddress): void {
    for (const [i, shadow] of (this.firstArguments[pid] ?? []).entries())
      this.shadow.mark(esp + WORD * (i + 1), WORD, shadow);
  }
}
