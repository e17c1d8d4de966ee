import type { Fault } from "../../../kernel/core/events.ts";
import { NULLPROC } from "../../../kernel/include/constants.ts";
import { WORD } from "../../../kernel/include/layouts.ts";
import type { Address, Pid } from "../../../kernel/include/types.ts";
import { stackBottom } from "../../../kernel/memory/getstk.ts";
import { roundUp } from "../../../kernel/memory/memory-map.ts";
import { isPosix } from "../../../kernel/unix/posix/kintab.ts";
import { ESP } from "../../../machine/cpu/registers.ts";
import { PAGE_SIZE } from "../../../machine/ram.ts";
import { counted } from "../../base/text/wording.ts";
import { nameOf } from "../../state/processes.ts";
import { rowOf } from "../../state/tables.ts";
import type { LiveTarget } from "../../state/target.ts";
import { type Block, describeBlock, historyOf } from "./block.ts";
import type { Ledger } from "./ledger.ts";
import type { Reports } from "./reports.ts";
import { CALL_NEEDS, CLOCK_INTERRUPT_NEED } from "./stack-needs.ts";

/** How much of its stack a C process used at most. */
export interface StackUse {
  readonly pid: Pid;
  readonly name: string;
  readonly size: number;
  peak: number;
  /** What real Xinu would need, whose calls and clock interrupt run on the same stack. */
  needed: number;
}

interface Stack {
  readonly top: Address;
  readonly bottom: Address;
  /** It lies in the process's own address space, above a guard page. */
  readonly isPrivate: boolean;
  /** What create allocated. A process leaves that for a private stack, but it says where the size was chosen. */
  readonly block: Block | undefined;
  lowest: Address;
  /** Listed in the statistics once the process has run. */
  use: StackUse | undefined;
}

/** A program may create processes without end. */
const MOST_LISTED = 1000;
/** The most bytes of arguments that a `__builtin_apply` is taken to copy. */
const MOST_APPLIED = 128;
/** The most that one instruction pushes: `pusha`. */
const MOST_PUSHED = 32;
/** The opcodes of `mov`, `xchg` and `pop`, with which a kernel goes to another stack, such as one for page faults. */
const LOADS_ESP = [0x89, 0x8b, 0xbc, 0x87, 0x94, 0x5c];

/** Follows each process's stack pointer. The CPU calls in only when it reaches a new low. */
export class Stacks {
  private readonly stacks: (Stack | undefined)[] = [];
  /** Processes that had the same pid, name and size share a row. */
  private readonly uses = new Map<string, StackUse>();

  constructor(
    private readonly target: LiveTarget,
    private readonly reports: Reports,
    private readonly ledger: Ledger,
  ) {
    const { machine } = target;
    target.listen({
      created: (pid): void => {
        const process = rowOf(target, "proctab", pid);
        const top = process.unsigned("prstkbase") + WORD;
        const bottom = stackBottom(top - WORD, process.unsigned("prstklen"));
        const block = ledger.blockAt(bottom);
        if (pid !== NULLPROC)
          this.stacks[pid] = { top, bottom, isPrivate: false, block, lowest: top, use: undefined };
      },
      forked: (parent, child): void => {
        // A child in C never runs on the stack that create gave it.
        const stack = this.stacks[parent];
        if (stack?.isPrivate) this.stacks[child] = { ...stack, lowest: stack.top, use: undefined };
      },
      stackMapped: (pid, bottom, top): void => {
        this.stacks[pid] = {
          top,
          bottom,
          isPrivate: true,
          block: this.stacks[pid]?.block,
          lowest: top,
          use: undefined,
        };
        if (pid === target.currentPid) machine.cpu.stackFloor = top;
      },
      fault: (fault): void => this.noticeFailedPush(fault),
      switched: (_, to): void => {
        machine.cpu.stackFloor = this.stacks[to]?.lowest ?? 0;
      },
    });
    if (!target.code) return;
    machine.cpu.watchStack(() => this.deepen(machine.cpu.registers[ESP]));
    if (target.isWholeKernel) {
      // Until the switch is done, the stack pointer may be that of either process.
      target.listen({ switching: (): void => this.pauseWatch() });
      return;
    }
    target.listen({
      called: (name): void => this.checkRoom(name, CALL_NEEDS[name] ?? 0),
      ticked: (): void => this.checkRoom("the clock interrupt", CLOCK_INTERRUPT_NEED),
    });
  }

  get peaks(): StackUse[] {
    return [...this.uses.values()].map((use) => ({ ...use }));
  }

  /** Whether an address is on the current process's stack. The ledger has no block for a private one. */
  holds(address: Address): boolean {
    const stack = this.stacks[this.target.currentPid];
    return stack !== undefined && address >= stack.bottom && address < stack.top;
  }

  /** Xinu's `kill` goes on running on the stack that it has just freed, until it has switched to another process. */
  isOnEndedStack(address: Address): boolean {
    return this.stacks[this.target.currentPid]?.block?.stackOf?.ended === true && this.holds(address);
  }

  /** Whether an address is in the part of the current process's stack that has overflowed. That is old news. */
  hasOverflowedTo(address: Address): boolean {
    const stack = this.stacks[this.target.currentPid];
    return stack !== undefined && address >= stack.lowest && address < stack.bottom;
  }

  /** `__builtin_apply` copies a fixed number of bytes of arguments, which near the top runs harmlessly off it. */
  isJustAboveTop(address: Address): boolean {
    const stack = this.stacks[this.target.currentPid];
    return stack !== undefined && address >= stack.top && address < stack.top + MOST_APPLIED;
  }

  /** Whether a fault of the current process is only its overflowed stack reaching memory that is not mapped. */
  isOverflow({ kind, address }: Fault): boolean {
    const stack = this.stacks[this.target.currentPid];
    if (kind !== "invalid-address" || address === undefined || !stack?.isPrivate) return false;
    const reached = below(stack.top, address);
    return stack.lowest < stack.bottom && reached < stack.bottom && reached >= stack.lowest - MOST_PUSHED;
  }

  /** A push into the guard page faults before the stack pointer has moved. */
  private noticeFailedPush({ kind, address = 0 }: Fault): void {
    const stack = this.stacks[this.target.currentPid];
    if (kind !== "invalid-address" || !stack?.isPrivate) return;
    const esp = this.target.machine.cpu.registers[ESP] >>> 0;
    const isPush = address < esp && address >= esp - MOST_PUSHED;
    if (isPush && address < Math.min(stack.bottom, stack.lowest) && address >= stack.bottom - PAGE_SIZE)
      this.deepen(address);
  }

  private pauseWatch(): void {
    this.target.machine.cpu.stackFloor = 0;
  }

  private deepen(pointer: Address): void {
    const { cpu } = this.target.machine;
    const pid = this.target.currentPid;
    const stack = this.stacks[pid];
    if (!stack) return;
    if (this.target.isWholeKernel && LOADS_ESP.includes((this.target.wordAt(pid, cpu.eip) ?? 0) & 0xff)) {
      this.pauseWatch();
      return;
    }
    const esp = below(stack.top, pointer);
    const wasWithin = stack.lowest >= stack.bottom;
    stack.lowest = esp;
    cpu.stackFloor = esp;
    stack.use ??= this.rowFor(pid, stack);
    stack.use.peak = Math.max(stack.use.peak, stack.top - esp);
    const unseen = this.target.isWholeKernel ? 0 : CLOCK_INTERRUPT_NEED;
    stack.use.needed = Math.max(stack.use.needed, stack.use.peak + unseen);
    if (wasWithin && esp < stack.bottom) this.reportOverflow(stack);
  }

  /** Our kernel uses none of a process's stack, so this works out whether real Xinu's would fit in what is left. */
  private checkRoom(user: string, need: number): void {
    const stack = this.stacks[this.target.currentPid];
    if (!stack?.use) return;
    const { top, bottom, lowest, block, use } = stack;
    const used = (top - this.target.machine.cpu.registers[ESP]) | 0;
    if (used + need > use.needed) use.needed = used + need;
    if (used + need <= use.size || stack.isPrivate || lowest < bottom) return;
    this.reports.addHere("small-stack", () => ({
      kind: "small-stack",
      severity: "warning",
      message: `on real Xinu, ${user} needs up to ${need} bytes of stack, and only ${use.size - used} of the process's ${use.size} are left`,
      related: block ? historyOf(block) : [],
      notes: [
        "here the kernel does not use a process's stack, but on a board this would overwrite what lies below it",
        `give create a stack of at least ${roundUp(used + need + CLOCK_INTERRUPT_NEED, 256)} bytes`,
      ],
    }));
  }

  private rowFor(pid: Pid, { top, bottom }: Stack): StackUse {
    const fresh = {
      pid,
      name: nameOf(this.target, pid),
      size: top - bottom,
      peak: 0,
      needed: 0,
    };
    const key = JSON.stringify(fresh);
    if (!this.uses.has(key) && this.uses.size < MOST_LISTED) this.uses.set(key, fresh);
    return this.uses.get(key) ?? fresh;
  }

  private reportOverflow(stack: Stack): void {
    const { top, bottom, lowest, block } = stack;
    this.reports.add({
      kind: "stack-overflow",
      message: `the stack pointer is ${counted(bottom - lowest, "byte")} beyond the process's ${top - bottom}-byte stack`,
      address: lowest >>> 0,
      related: block ? historyOf(block) : [],
      notes: [
        `what lies below is ${this.describeBelow(stack)}`,
        isPosix(this.target.code?.image)
          ? "take large arrays from malloc, or use less recursion"
          : `give ${stack.isPrivate ? "vcreate" : "create"} a larger stack, or use smaller local variables or less recursion`,
      ],
    });
  }

  private describeBelow({ bottom, isPrivate }: Stack): string {
    if (isPrivate)
      return "a guard page: a process that touches it, or anything else that is not mapped, is killed";
    const neighbour = this.ledger.blockAt(bottom - 1);
    return neighbour?.live ? describeBlock(neighbour) : "free memory, which will be handed out";
  }
}

/** A pointer, reckoned from `top`. It is negative if a frame larger than all the memory below has wrapped it round. */
function below(top: Address, pointer: number): number {
  return top - ((top - pointer) | 0);
}
