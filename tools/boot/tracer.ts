// Backtraces of a booted kernel's processes, through interrupts.

import type { Pid } from "../../kernel/include/types.ts";
import { EBP, ESP } from "../../machine/cpu/registers.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import type { Gates, Taken } from "../../machine/pc/cpu/gates.ts";
import type { SourceFrame } from "../binary/symbols/source-frame.ts";
import type { Site } from "../findings/site.ts";
import { codeSections, FrameRules } from "../state/frame-rules.ts";
import { KernelUnwinder, LARGEST_STUB_FRAME } from "../state/kernel-unwinder.ts";
import type { Tracer } from "../state/locator.ts";
import type { Code, LiveTarget } from "../state/target.ts";
import type { Calls } from "./calls.ts";

/** Xinu's library, and the stubs for ports. A fault inside one is blamed on its caller. */
const LIBRARY =
  /^(mem(cpy|set|cmp|move)|s?bzero|bcopy|blk(copy|cmp|equ)|strn?(cpy|cat|cmp|len)|strr?chr|strstr|[fks]?printf|_f?doprnt|_prt\w+|[fk]?put[cs]|sprntf|[fs]?scanf|_doscan|s(un)?getch|fgets|ato[il]|qsort|(in|out)[bwl]|(write|set|load)_?cr[0-4]|invlpg)$/;
/** A process that is not running is said to be where it called one of these, or where the clock stopped it. */
const GIVES_UP_CPU =
  /^(resched.*|ready|clk(handler|disp|int)|wakeup|wait|signaln?|rec(eive|vtime?)|send|sleep\w*|suspend|resume|yield|getbuf|ptrecv|ptsend)$/;
/** A block that one of these gets is its caller's. */
const GETS_FOR_CALLER = /^(v?create|mk(buf)?pool)$/;

export class KernelTracer implements Tracer {
  readonly rules: FrameRules;
  private readonly unwinder: KernelUnwinder;
  /** The calls of `ctxsw` in which processes have been seen to wait. */
  private readonly switchPoints = new Set<VirtualAddress>();

  constructor(
    private readonly target: Pick<LiveTarget, "cpuOf" | "wordAt" | "currentPid">,
    private readonly code: Code,
    private readonly gates: Gates,
    private readonly calls: Calls,
  ) {
    this.rules = new FrameRules(codeSections(code.elf), (address) => code.symbolizer.functionAt(address));
    this.unwinder = new KernelUnwinder(this.rules, {
      word: (address): number => this.word(address),
      isCode: (address): boolean => address >= code.start && address < code.end,
      userret: code.image.userret,
      isStub: (_eip, _esp, slot): boolean =>
        gates.open.has(slot) && gates.open.get(slot)?.eip === this.word(slot),
      interrupted: ({ esp }): Taken | undefined => this.interruptAbove(esp),
    });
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
    return this.unwinder.traceFrom(from, addresses, most);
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

  private isEntry(address: VirtualAddress): boolean {
    return this.code.symbolizer.functionAt(address)?.address === address;
  }

  /** Stacks lie in memory that every process maps alike. */
  private word(address: VirtualAddress): number {
    return this.target.wordAt(this.target.currentPid, address) ?? 0;
  }
}
