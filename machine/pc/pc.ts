// A whole PC: the machine, with segments and gates in its CPU, and devices on two buses.

import type { ConsoleSink } from "../console.ts";
import type { Cpu } from "../cpu/cpu.ts";
import { Exit } from "../cpu/exit.ts";
import { Slot } from "../cpu/registers.ts";
import { InterruptControllers } from "../devices/pic.ts";
import { Pit } from "../devices/pit.ts";
import { Terminal } from "../devices/terminal.ts";
import { Uart } from "../devices/uart.ts";
import { Machine } from "../machine.ts";
import { UNMAPPED } from "../page-table.ts";
import type { PhysicalAddress, Ram } from "../ram.ts";
import type { Board, InterruptLine } from "./board.ts";
import { Bus } from "./bus.ts";
import { Clock, CYCLES_PER_MILLISECOND } from "./clock.ts";
import { DEBUG, DIVIDE_ERROR, INVALID_OPCODE, Interruption, inHex, pageFault } from "./cpu/faults.ts";
import { FLAG_TF } from "./cpu/instructions.ts";
import { System } from "./cpu/system.ts";
import { addPciDevices } from "./devices.ts";
import { LONGEST_SPIN, SpinTrial } from "./spin.ts";
import { PcStop } from "./stop.ts";

const SHUTDOWN_PORT = 0xf4;
const STI = 0xfb;
const FAR_RETURN = 0xcb;
const TIMER_IRQ = 0;
/** The steps between two trials for a spin. The gap starts small after an idle spell, and doubles at each failure. */
const TRIAL_GAP = { least: 400, most: 1 << 24 } as const;

/** A trial is slow, so it runs only one step for each so many of the gap, or else as many as the last spin had. */
const GAP_PER_TRIAL_STEP = 128;
const SHORT_SPIN = 8;

interface PcOptions {
  readonly ramBytes: number;
  readonly timingSeed: number;
}

export class Pc implements Board {
  readonly machine: Machine;
  readonly ram: Ram;
  readonly ports = new Bus();
  readonly memory = new Bus();
  readonly clock: Clock;
  readonly system: System;
  readonly terminal: Terminal;
  private readonly pic: InterruptControllers;
  private readonly pit: Pit;
  /** After `hlt`, until an interrupt. */
  isHalted = false;
  /** `sti` lets one more instruction run before any interrupt. */
  private isAfterSti = false;
  private trialGap: number = TRIAL_GAP.least;
  private lastSpinSteps = SHORT_SPIN;
  private nextTrial: number = TRIAL_GAP.least;

  constructor({ ramBytes, timingSeed }: PcOptions, sink: ConsoleSink) {
    this.machine = new Machine({ ramBytes, diskLatency: 0, tlbEntries: 1024, tlbTagged: false }, sink);
    const { ram, cpu, mmu, console } = this.machine;
    this.ram = ram;
    this.clock = new Clock(cpu, timingSeed);
    this.system = new System(cpu, mmu, this.ports, this.clock);
    cpu.platform = this.system;
    mmu.bus = this.memory;

    this.pic = new InterruptControllers(this.ports, (isPending) => {
      cpu.interruptPending = isPending;
      if (isPending) cpu.endRun();
    });
    this.pit = new Pit(this);
    this.terminal = new Terminal(console);
    this.ports.attach(0x3f8, 8, new Uart(this.terminal, this.line(4)));
    this.ports.attach(0x2f8, 8, new Uart(this.terminal, this.line(3)));
    this.ports.attach(SHUTDOWN_PORT, 4, { read: () => -1, write: shutDown });
    addPciDevices(this, this.terminal);
  }

  line(irq: number): InterruptLine {
    return this.pic.line(irq);
  }

  firmware(address: PhysicalAddress, service: (cpu: Cpu) => void): void {
    this.ram.setU8(address, FAR_RETURN);
    this.machine.cpu.addProbe(address, () => service(this.machine.cpu));
  }

  /** Whether the timer will interrupt an idle CPU. */
  get isTicking(): boolean {
    return this.machine.cpu.interruptsEnabled && this.pit.isRunning && this.pic.wouldPass(TIMER_IRQ);
  }

  /**
   * Runs until `machine.steps` has reached `until`, or a little beyond. Returns true at once if the CPU becomes idle,
   * and then `skip` may be called. It throws a PcStop if the machine stops for good.
   */
  run(until: number): boolean {
    const { machine, clock, pic, system } = this;
    const { cpu } = machine;
    while (machine.steps < until) {
      clock.ringDueAlarms();
      if (cpu.interruptPending && cpu.interruptsEnabled && !this.isAfterSti) {
        this.isHalted = false;
        system.gates.take(new Interruption(pic.acknowledge()));
      }
      if (this.isHalted) return true;
      if (machine.steps >= this.nextTrial) {
        if (this.isSpinning()) return true;
        continue;
      }
      const steps = Math.min(until - machine.steps, this.nextTrial - machine.steps, clock.stepsToAlarm);
      if (this.execute(Math.max(steps, 1)) === Exit.Spin && !this.isInterruptDue) return true;
    }
    return false;
  }

  /** For an idle CPU: lets time pass until a device next acts, or for a millisecond. */
  skip(): void {
    this.clock.skip(CYCLES_PER_MILLISECOND);
  }

  private get isInterruptDue(): boolean {
    const { cpu } = this.machine;
    return cpu.interruptPending && cpu.interruptsEnabled;
  }

  /** Runs at most so many steps, and takes the trap or the exception that ends them, if one does. */
  private execute(steps: number): Exit {
    const { machine, system } = this;
    const { cpu, mmu, ram } = machine;
    const isTraced = (cpu.state[Slot.controlFlags] & FLAG_TF) !== 0;
    let exit = Exit.Exception;
    let cause: Interruption | undefined;
    try {
      exit = cpu.run(isTraced || this.isAfterSti ? 1 : steps | 0);
      cause = this.causeOf(exit) ?? (isTraced ? new Interruption(DEBUG, "the trap flag is set") : undefined);
    } catch (thrown) {
      if (!(thrown instanceof Interruption)) throw thrown;
      cause = thrown;
    } finally {
      machine.steps = cpu.timeStamp;
    }
    const last = exit === Exit.InterruptWindow ? mmu.peek(cpu.eip + system.codeBase - 1, false) : UNMAPPED;
    this.isAfterSti = last !== UNMAPPED && ram.u8(last) === STI && !this.isAfterSti;
    this.isHalted = exit === Exit.Halt && !cause;
    if (exit === Exit.Halt || exit === Exit.Spin) this.nextTrial = machine.steps + this.trialGap;
    if (cause) this.takeException(cause, exit);
    return exit;
  }

  /** An instruction that faults takes no step, so the exception counts as one. Otherwise a loop of them would never end. */
  private takeException(cause: Interruption, exit: Exit): void {
    if (exit !== Exit.Trap) this.machine.cpu.spend(1);
    this.machine.steps = this.machine.cpu.timeStamp;
    this.system.gates.take(cause, exit === Exit.Trap);
  }

  private causeOf(exit: Exit): Interruption | undefined {
    const { cpu, mmu } = this.machine;
    if (exit === Exit.Trap) return new Interruption(cpu.vector);
    if (exit === Exit.PageFault) return pageFault(mmu);
    if (exit !== Exit.Exception) return undefined;
    const { kind, bytes } = cpu.exception;
    if (kind === "divide-error")
      return new Interruption(DIVIDE_ERROR, "division by zero, or a quotient too large for its register");
    const code = bytes.map((byte) => byte.toString(16).padStart(2, "0")).join(" ");
    const reason = code ? `the CPU has no instruction ${code}` : "there is no memory to run";
    return new Interruption(INVALID_OPCODE, `${reason}, at ${inHex(cpu.eip)}`, undefined, cpu.eip);
  }

  /** Runs a few instructions singly, to see whether they make a loop that changes nothing. */
  private isSpinning(): boolean {
    const { machine, system, clock, ports, memory } = this;
    const longest = Math.max(this.lastSpinSteps, Math.min(this.trialGap / GAP_PER_TRIAL_STEP, LONGEST_SPIN));
    const trial = new SpinTrial(
      machine.cpu,
      this.ram,
      longest,
      () => clock.readings + ports.writes + memory.writes,
    );
    machine.mmu.onWrite = trial.noteWrite;
    system.isStepping = true;
    let hasComeRound = false;
    let isDisturbed = false;
    while (!hasComeRound && !isDisturbed && !trial.hasFailed) {
      const exit = this.execute(1);
      isDisturbed = this.isInterruptDue || clock.stepsToAlarm <= 0 || exit !== Exit.Budget;
      hasComeRound = !isDisturbed && trial.hasComeRound();
    }
    machine.mmu.onWrite = undefined;
    system.isStepping = false;
    if (hasComeRound) this.lastSpinSteps = Math.max(trial.steps, SHORT_SPIN);
    this.trialGap = hasComeRound ? TRIAL_GAP.least : Math.min(2 * this.trialGap, TRIAL_GAP.most);
    this.nextTrial = machine.steps + this.trialGap;
    return hasComeRound;
  }
}

function shutDown(): never {
  throw new PcStop("shutdown");
}
