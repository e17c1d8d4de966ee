import { NULLPROC } from "../../kernel/constants.ts";
import { type Fault, observe } from "../../kernel/events.ts";
import { proctab } from "../../kernel/globals.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import { procent, WORD } from "../../kernel/layouts.ts";
import { stackBottom } from "../../kernel/memory/getstk.ts";
import { processName } from "../../kernel/process/label.ts";
import { getpid } from "../../kernel/process/proctab.ts";
import type { Address, Pid } from "../../kernel/types.ts";
import { ESP } from "../../machine/cpu/registers.ts";
import { PAGE_SIZE } from "../../machine/ram.ts";
import type { Findings } from "../report/findings.ts";
import { counted } from "../text/wording.ts";
import { type Block, describeBlock, historyOf } from "./block.ts";
import type { Ledger } from "./ledger.ts";

/** How much of its stack a C process used at most. */
export interface StackUse {
  readonly pid: Pid;
  readonly name: string;
  readonly size: number;
  peak: number;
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

/** Follows each process's stack pointer. The CPU calls in only when it reaches a new low. */
export class Stacks {
  private readonly stacks: (Stack | undefined)[] = [];
  /** Processes that had the same pid, name and size share a row. */
  private readonly uses = new Map<string, StackUse>();

  constructor(
    private readonly kernel: Kernel,
    private readonly findings: Findings,
    private readonly ledger: Ledger,
  ) {
    const { ram, machine } = kernel;
    observe(kernel.on, {
      created: (pid): void => {
        const word = (field: number): number => ram.u32(proctab.at(pid) + field);
        const top = word(procent.prstkbase) + WORD;
        const bottom = stackBottom(word(procent.prstkbase), word(procent.prstklen));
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
        if (pid === getpid(kernel)) machine.cpu.stackFloor = top;
      },
      fault: (fault): void => this.noticeFailedPush(fault),
      switched: (_, to): void => {
        machine.cpu.stackFloor = this.stacks[to]?.lowest ?? 0;
      },
    });
    machine.cpu.watchStack(() => this.deepen(machine.cpu.registers[ESP]));
  }

  get peaks(): StackUse[] {
    return [...this.uses.values()].map((use) => ({ ...use }));
  }

  /** Whether an address is in the part of the current process's stack that has overflowed. That is old news. */
  hasOverflowedTo(address: Address): boolean {
    const stack = this.stacks[getpid(this.kernel)];
    return stack !== undefined && address >= stack.lowest && address < stack.bottom;
  }

  /** `__builtin_apply` copies a fixed number of bytes of arguments, which near the top runs harmlessly off it. */
  isJustAboveTop(address: Address): boolean {
    const stack = this.stacks[getpid(this.kernel)];
    return stack !== undefined && address >= stack.top && address < stack.top + MOST_APPLIED;
  }

  /** Whether a fault of the current process is only its overflowed stack reaching memory that is not mapped. */
  isOverflow({ kind, address }: Fault): boolean {
    const stack = this.stacks[getpid(this.kernel)];
    if (kind !== "invalid-address" || address === undefined || !stack?.isPrivate) return false;
    const reached = below(stack.top, address);
    return stack.lowest < stack.bottom && reached < stack.bottom && reached >= stack.lowest - MOST_PUSHED;
  }

  /** A push into the guard page faults before the stack pointer has moved. */
  private noticeFailedPush({ kind, address = 0 }: Fault): void {
    const stack = this.stacks[getpid(this.kernel)];
    if (kind !== "invalid-address" || !stack?.isPrivate) return;
    const esp = this.kernel.machine.cpu.registers[ESP] >>> 0;
    const isPush = address < esp && address >= esp - MOST_PUSHED;
    if (isPush && address < Math.min(stack.bottom, stack.lowest) && address >= stack.bottom - PAGE_SIZE)
      this.deepen(address);
  }

  private deepen(pointer: Address): void {
    const { cpu } = this.kernel.machine;
    const pid = getpid(this.kernel);
    const stack = this.stacks[pid];
    if (!stack) return;
    const esp = below(stack.top, pointer);
    const wasWithin = stack.lowest >= stack.bottom;
    stack.lowest = esp;
    cpu.stackFloor = esp;
    stack.use ??= this.rowFor(pid, stack);
    stack.use.peak = Math.max(stack.use.peak, stack.top - esp);
    if (wasWithin && esp < stack.bottom) this.reportOverflow(stack);
  }

  private rowFor(pid: Pid, { top, bottom }: Stack): StackUse {
    const fresh = { pid, name: processName(this.kernel.ram, pid), size: top - bottom, peak: 0 };
    const key = JSON.stringify(fresh);
    if (!this.uses.has(key) && this.uses.size < MOST_LISTED) this.uses.set(key, fresh);
    return this.uses.get(key) ?? fresh;
  }

  private reportOverflow(stack: Stack): void {
    const { top, bottom, lowest, block } = stack;
    this.findings.add({
      kind: "stack-overflow",
      message: `the stack pointer is ${counted(bottom - lowest, "byte")} beyond the process's ${top - bottom}-byte stack`,
      address: lowest >>> 0,
      related: block ? historyOf(block) : [],
      notes: [
        `what lies below is ${this.describeBelow(stack)}`,
        `give ${stack.isPrivate ? "vcreate" : "create"} a larger stack, or use smaller local variables or less recursion`,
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
