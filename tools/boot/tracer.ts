// Backtraces of a booted kernel's processes, through interrupts.

import { WORD } from "../../kernel/include/layouts.ts";
import type { Pid } from "../../kernel/include/types.ts";
import { EBP, ESP } from "../../machine/cpu/registers.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import type { Gates, Taken } from "../../machine/pc/cpu/gates.ts";
import type { SourceFrame } from "../binary/symbols/source-frame.ts";
import type { Site } from "../findings/site.ts";
import type { Tracer } from "../state/locator.ts";
import type { Code, LiveTarget } from "../state/target.ts";
import type { Calls } from "./calls.ts";
import type { FrameRule } from "./frame-rules.ts";
import { FrameRules } from "./frame-rules.ts";

/** An interrupt's stub pushes at most this much below the CPU's own three words. */
const LARGEST_STUB_FRAME = 128;
/** The lengths of a direct call and of the indirect ones, with the opcode of each. */
const CALLS = [
  [5, 0xe8],
  [2, 0xff],
  [3, 0xff],
  [6, 0xff],
  [4, 0xff],
  [7, 0xff],
];

/** Xinu's library, and the stubs for ports. A fault inside one is blamed on its caller. */
const LIBRARY =
  /^(mem(cpy|set|cmp|move)|s?bzero|bcopy|blk(copy|cmp|equ)|strn?(cpy|cat|cmp|len)|strr?chr|strstr|[fks]?printf|_f?doprnt|_prt\w+|[fk]?put[cs]|sprntf|[fs]?scanf|_doscan|s(un)?getch|fgets|ato[il]|qsort|(in|out)[bwl])$/;
/** A process that is not running is said to be where it called one of these, or where the clock stopped it. */
const GIVES_UP_CPU =
  /^(resched.*|ready|clk(handler|disp|int)|wakeup|wait|signaln?|rec(eive|vtime?)|send|sleep\w*|suspend|resume|yield|getbuf|ptrecv|ptsend)$/;
/** A block that one of these gets is its caller's. */
const GETS_FOR_CALLER = /^(v?create|mk(buf)?pool)$/;

export class KernelTracer implements Tracer {
  readonly rules: FrameRules;
  private readonly returnAddresses = new Set<VirtualAddress>();
  /** The calls of `ctxsw` in which processes have been seen to wait. */
  private readonly switchPoints = new Set<VirtualAddress>();

  constructor(
    private readonly target: Pick<LiveTarget, "cpuOf" | "wordAt" | "currentPid">,
    private readonly code: Code,
    private readonly gates: Gates,
    private readonly calls: Calls,
  ) {
    this.rules = new FrameRules(code);
  }

  traceInto(addresses: VirtualAddress[], most: number, pid: Pid): number {
    const { eip, registers, lastTransfer } = this.target.cpuOf(pid);
    const isInCall = pid !== this.target.currentPid && !this.isEntry(eip);
    // What is found as a call returns is blamed on that call.
    const call = pid === this.target.currentPid ? this.calls.returning : undefined;
    const from = {
      eip: call?.entry ?? eip,
      esp: call?.slot ?? registers[ESP] >>> 0,
      ebp: registers[EBP] >>> 0,
      lastTransfer,
    };
    const count = this.traceFrom(from, addresses, most);
    if (isInCall) this.switchPoints.add(--addresses[0]);
    return count;
  }

  isOwn({ function: name }: SourceFrame, depth: number, { trace }: Site): boolean {
    if (name === undefined || LIBRARY.test(name)) return false;
    const [first] = trace as readonly VirtualAddress[];
    if (this.switchPoints.has(first)) return !GIVES_UP_CPU.test(name);
    return !this.calls.isEntry(first) || depth > 1 || (depth === 1 && !GETS_FOR_CALLER.test(name));
  }

  /** After the first, each address is one past the instruction's first byte or beyond, as a return address is. */
  traceFrom(from: Omit<Taken, "cause">, addresses: VirtualAddress[], most: number): number {
    let { eip, esp, ebp } = from;
    let count = 0;
    addresses[count++] = this.blamed(from);
    while (count < most) {
      let rule = this.ruleAt(eip);
      let slot = slotBy(rule, esp, ebp);
      // A stack overflow is noticed just after the instruction that moves ESP.
      if (count === 1 && !this.gates.open.has(slot) && !this.isReturnAddress(this.word(slot))) {
        const next = this.ruleAt(eip + (this.rules.instructionAt(eip)?.length ?? 0));
        if (this.isReturnAddress(this.word(slotBy(next, esp, ebp))))
          [rule, slot] = [next, slotBy(next, esp, ebp)];
      }
      const address = this.word(slot);
      if (slot < esp || address === this.code.image.userret) break;
      if (this.isReturnAddress(address) && this.gates.open.get(slot)?.eip !== address) {
        if (rule.savedEbp !== undefined) ebp = this.word(slot - rule.savedEbp);
        [eip, esp] = [address, slot + WORD];
        addresses[count++] = address;
        continue;
      }
      const taken = this.interruptAbove(esp);
      if (!taken) break;
      ({ eip, esp, ebp } = taken);
      addresses[count++] = this.blamed(taken) + 1;
    }
    return count;
  }

  /** The nearest interrupt that has not returned, within `reach` bytes above an address on a stack. */
  interruptAbove(esp: VirtualAddress, reach = LARGEST_STUB_FRAME): Taken | undefined {
    let nearest: Taken | undefined;
    for (const [frame, taken] of this.gates.open)
      if (
        frame >= esp &&
        frame - esp <= reach &&
        taken.esp < (nearest?.esp ?? Infinity) &&
        this.word(frame) === taken.eip
      )
        nearest = taken;
    return nearest;
  }

  /** After a wild jump, the instruction at fault is the one that jumped. */
  private blamed({ eip, lastTransfer }: Omit<Taken, "cause">): VirtualAddress {
    return this.isCode(eip) || !this.isCode(lastTransfer) ? eip : lastTransfer;
  }

  private ruleAt(eip: VirtualAddress): FrameRule {
    return this.isCode(eip) ? this.rules.at(eip) : { aboveEsp: 0 };
  }

  private isCode(address: VirtualAddress): boolean {
    return address >= this.code.start && address < this.code.end;
  }

  private isEntry(address: VirtualAddress): boolean {
    return this.code.symbolizer.functionAt(address)?.address === address;
  }

  private isReturnAddress(address: VirtualAddress): boolean {
    if (this.returnAddresses.has(address)) return true;
    const isOne =
      this.isCode(address) &&
      CALLS.some(([length, opcode]) => (this.word(address - length) & 0xff) === opcode);
    if (isOne) this.returnAddresses.add(address);
    return isOne;
  }

  /** Stacks lie in memory that every process maps alike. */
  private word(address: VirtualAddress): number {
    return this.target.wordAt(this.target.currentPid, address) ?? 0;
  }
}

function slotBy({ aboveEsp, aboveEbp }: FrameRule, esp: VirtualAddress, ebp: VirtualAddress): VirtualAddress {
  return aboveEbp === undefined && aboveEsp !== undefined ? esp + aboveEsp : ebp + (aboveEbp ?? WORD);
}
