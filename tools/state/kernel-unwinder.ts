// Backtraces in a student's kernel, running or dumped. They need no frame pointers, and go through interrupts.

import { WORD } from "../../kernel/include/layouts.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import type { FrameRule, FrameRules } from "./frame-rules.ts";
import type { Registers } from "./unwind.ts";

/** An interrupt's stub pushes at most this much below the CPU's own three words. */
export const LARGEST_STUB_FRAME = 128;
/** The lengths of a direct call and of the indirect ones, with the opcode of each. */
const CALLS = [
  [5, 0xe8],
  [2, 0xff],
  [3, 0xff],
  [6, 0xff],
  [4, 0xff],
  [7, 0xff],
];

/** Where a process was stopped. Only a running machine knows its last jump: see `Cpu.lastTransfer`. */
export interface Stopped extends Registers {
  readonly lastTransfer?: VirtualAddress;
}

/** A running machine remembers the interrupts that it has taken, and in a dump they must be found on the stack. */
export interface KernelStacks {
  /** 0 if it cannot be read. */
  word(address: VirtualAddress): number;
  isCode(address: VirtualAddress): boolean;
  /** The return address that lies at the bottom of every stack. */
  readonly userret: VirtualAddress | undefined;
  /** Whether an interrupt, and not a call, led to the code at `eip`, whose return address would be at `slot`. */
  isStub(eip: VirtualAddress, esp: VirtualAddress, slot: VirtualAddress): boolean;
  /** What the interrupt stopped whose stub has these registers. */
  interrupted(stub: Registers, slot: VirtualAddress): Stopped | undefined;
}

export class KernelUnwinder {
  /** The return addresses that have been met, each with its rule. */
  private readonly returns = new Map<VirtualAddress, FrameRule>();

  constructor(
    private readonly rules: FrameRules,
    private readonly stacks: KernelStacks,
  ) {}

  /**
   * Writes the addresses, innermost first, and returns how many there are. After the first, each is one past the
   * instruction's first byte or beyond, as a return address is.
   */
  traceFrom(from: Stopped, addresses: VirtualAddress[], most: number): number {
    const { stacks } = this;
    let { eip, esp, ebp } = from;
    let count = 0;
    addresses[count++] = this.blamed(from);
    for (let rule = this.innermostRule(from); count < most; ) {
      const slot = slotBy(rule, esp, ebp);
      const address = stacks.word(slot);
      if (!stacks.isStub(eip, esp, slot)) {
        // A stub that has just popped its error code has its slot one word below ESP.
        if (slot < esp - WORD || address === stacks.userret) break;
        const next = slot >= esp ? this.ruleAfterReturn(address) : undefined;
        if (next) {
          if (rule.savedEbp !== undefined) ebp = stacks.word(slot - rule.savedEbp);
          eip = address;
          esp = slot + WORD;
          rule = next;
          addresses[count++] = address;
          continue;
        }
      }
      const stopped = stacks.interrupted({ eip, esp, ebp }, slot);
      if (!stopped) break;
      ({ eip, esp, ebp } = stopped);
      rule = this.ruleAt(eip);
      addresses[count++] = this.blamed(stopped) + 1;
    }
    return count;
  }

  /** A stack overflow is noticed just after the instruction that moves ESP, so that one may have been done. */
  private innermostRule({ eip, esp, ebp }: Registers): FrameRule {
    const rule = this.ruleAt(eip);
    const slot = slotBy(rule, esp, ebp);
    if (this.stacks.isStub(eip, esp, slot) || this.ruleAfterReturn(this.stacks.word(slot))) return rule;
    const instruction = this.rules.instructionAt(eip);
    const next =
      instruction?.opcode.mnemonic === "call" && rule.aboveEsp !== undefined
        ? { ...rule, aboveEsp: rule.aboveEsp + WORD }
        : this.ruleAt(eip + (instruction?.length ?? 0));
    return this.ruleAfterReturn(this.stacks.word(slotBy(next, esp, ebp))) ? next : rule;
  }

  /** After a wild jump, the instruction at fault is the one that jumped. */
  private blamed({ eip, lastTransfer = eip }: Stopped): VirtualAddress {
    return this.stacks.isCode(eip) || !this.stacks.isCode(lastTransfer) ? eip : lastTransfer;
  }

  private ruleAt(eip: VirtualAddress): FrameRule {
    return this.stacks.isCode(eip) ? this.rules.at(eip) : { aboveEsp: 0 };
  }

  /** Undefined for what is no return address. Where the instructions are not to be had, any in the code may be one. */
  private ruleAfterReturn(address: VirtualAddress): FrameRule | undefined {
    const known = this.returns.get(address);
    if (known) return known;
    const { stacks, rules } = this;
    const isOne =
      stacks.isCode(address) &&
      (rules.isMissing(address) ||
        CALLS.some(([length, opcode]) => rules.byteAt(address - length) === opcode));
    if (isOne) this.returns.set(address, this.ruleAt(address));
    return this.returns.get(address);
  }
}

function slotBy({ aboveEsp, aboveEbp }: FrameRule, esp: VirtualAddress, ebp: VirtualAddress): VirtualAddress {
  return aboveEbp === undefined && aboveEsp !== undefined ? esp + aboveEsp : ebp + (aboveEbp ?? WORD);
}
