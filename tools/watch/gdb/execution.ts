// Decides when the machine stops for gdb. It never decides what runs: that stays with Xinu's scheduler.

import type { Pid } from "../../../kernel/include/types.ts";
import type { VirtualAddress } from "../../../machine/page-table.ts";
import { PAGE_SHIFT } from "../../../machine/ram.ts";
import type { LiveTarget } from "../../state/target.ts";
import { Watchpoints } from "./watchpoints.ts";

/** By gdb's own numbers, which are the same on every host. */
export enum Signal {
  Interrupt = 2,
  IllegalInstruction = 4,
  Trap = 5,
  Abort = 6,
  Arithmetic = 8,
  Segmentation = 11,
  Alarm = 14,
  CpuLimit = 24,
}

export interface Stop {
  readonly pid: Pid;
  readonly signal: Signal;
  /** The field of the stop reply that names a breakpoint or a watchpoint. */
  readonly cause?: string;
  /** Set in the middle of an instruction or a kernel call, which would undo a change to the registers. */
  readonly midway?: boolean;
}

/** What gdb has asked for, until the next stop. */
export interface Resumption {
  /** The process that is to stop after one instruction. */
  readonly stepping?: Pid;
  /**
   * The one process that gdb believes is running, as when it has lifted a breakpoint to step past it.
   * gdb cannot take a stop of any other.
   */
  readonly alone?: Pid;
}

export class Execution {
  readonly breakpoints = new Set<VirtualAddress>();
  readonly watchpoints: Watchpoints;
  private asked: Resumption = {};
  /** Whether the process that is stepping has completed its instruction. */
  private stepped = false;
  /** Whether the last stop was an alarm. */
  private alarmed = false;
  /**
   * The processes that had an alarm at a breakpoint, and will come back to it. gdb is expecting those marked
   * true. It has forgotten the others, and would take their return for a new hit.
   */
  private readonly returning = new Map<Pid, boolean>();
  /** The process that last began an instruction, and the CPU's time stamp then. */
  private last: Pid;
  private lastStamp = 0;

  constructor(private readonly target: LiveTarget) {
    this.watchpoints = new Watchpoints(target);
    this.last = target.currentPid;
  }

  /** Sets out from a stop. */
  resume(asked: Resumption, from: Stop): void {
    this.asked = asked;
    this.stepped = false;
    this.alarmed = from.signal === Signal.Alarm;
    this.lastStamp = this.target.machine.cpu.timeStamp;
    this.watchpoints.remember();
  }

  /** gdb drops what it had in hand at each stop that it shows to the user. */
  shownToUser(): void {
    for (const pid of this.returning.keys()) this.returning.set(pid, false);
  }

  /** Whether a stop could fall due before the current process leaves its page of code. */
  get needsEachStep(): boolean {
    if (this.last === this.asked.stepping || this.watchpoints.watches()) return true;
    const page = this.target.machine.cpu.eip >>> PAGE_SHIFT;
    for (const address of this.breakpoints) if (address >>> PAGE_SHIFT === page) return true;
    return false;
  }

  /** The process to name in a stop that `pid` has caused. */
  blame(pid: Pid): Pid {
    return this.asked.alone ?? pid;
  }

  /** The stop that is due before the current process's next instruction, if one is. */
  due(afterKernel: boolean): Stop | undefined {
    const { target, watchpoints } = this;
    const { timeStamp, eip } = target.machine.cpu;
    const { stepping, alone } = this.asked;
    const pid = target.currentPid;
    // An instruction that faults takes no time, and so is not yet a step.
    if (timeStamp !== this.lastStamp) {
      this.stepped ||= this.last === stepping;
      if (this.returning.size > 0) this.returning.delete(this.last);
    }
    if (afterKernel) watchpoints.noticeKernelWrites(this.last);
    this.last = pid;
    this.lastStamp = timeStamp;

    const { hit } = watchpoints;
    if (hit) {
      watchpoints.hit = undefined;
      const cause = `${hit.kind}:${hit.address.toString(16)};`;
      return { pid: this.blame(hit.pid), signal: Signal.Trap, cause };
    }
    if (alone !== undefined && pid !== alone) return this.beforeAnotherRuns(alone);
    if (pid === stepping && this.stepped) return { pid, signal: Signal.Trap };
    if (!this.breakpoints.has(eip) || this.returning.get(pid) === false) return undefined;
    return { pid, signal: Signal.Trap, cause: "swbreak:;" };
  }

  /**
   * Another process must not run while a breakpoint is lifted, or it could pass unseen. So the step ends
   * here. If it has not been taken yet, an alarm makes gdb put the breakpoint back, let all run, and try
   * again later, without a word to the user. If gdb insists, the others run unseen.
   */
  private beforeAnotherRuns(alone: Pid): Stop | undefined {
    if (this.stepped) return { pid: alone, signal: Signal.Trap };
    if (this.asked.stepping === undefined || this.alarmed) return undefined;
    this.returning.set(alone, true);
    return { pid: alone, signal: Signal.Alarm };
  }
}
