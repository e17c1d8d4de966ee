import { Console, type ConsoleSink } from "./console.ts";
import { Cpu } from "./cpu/cpu.ts";
import { Disk, type DiskOptions } from "./disk.ts";
import { Mmu } from "./mmu.ts";
import { Ram } from "./ram.ts";
import type { Monitor } from "./shadow/monitor.ts";
import { Shadow } from "./shadow/shadow.ts";
import { Timer } from "./timer.ts";

interface MachineOptions extends DiskOptions {
  readonly ramBytes: number;
  readonly tlbEntries: number;
  readonly tlbTagged: boolean;
  /** 0, or nothing, for a regular timer. */
  readonly timingSeed?: number;
}

/** The PC: its parts, and the passing of time. */
export class Machine {
  readonly ram: Ram;
  readonly mmu: Mmu;
  readonly cpu: Cpu;
  readonly timer: Timer;
  readonly disk: Disk;
  readonly console: Console;
  /** The work done so far. Idle time does not count. */
  steps = 0;
  private timed = true;

  constructor(options: MachineOptions, sink: ConsoleSink) {
    this.ram = new Ram(options.ramBytes);
    this.mmu = new Mmu(this.ram, options);
    this.cpu = new Cpu(this.ram, this.mmu);
    this.timer = new Timer(options.timingSeed);
    this.disk = new Disk(this.ram, options);
    this.console = new Console(sink);
  }

  /** From now on, every word and register has a shadow, and each access is checked against its pointer's. */
  addMonitor(monitorOf: (shadow: Shadow) => Monitor): Shadow {
    const shadow = new Shadow(this.ram, this.mmu, monitorOf);
    this.ram.shadow = shadow.memory;
    this.mmu.shadow = shadow;
    this.mmu.shortcuts.forgetAll();
    return shadow;
  }

  get interrupting(): boolean {
    return this.timer.interrupting || this.timer.preempting || this.disk.interrupting;
  }

  /** How long it is until a device next interrupts. */
  get stepsToEvent(): number {
    return Math.min(this.stepsToDevice, this.timer.stepsToPreemption);
  }

  private get stepsToDevice(): number {
    const { timer, disk } = this;
    return disk.busy ? Math.min(timer.stepsToTick, disk.stepsToCompletion) : timer.stepsToTick;
  }

  /** Accounts for work done. */
  work(steps: number): void {
    if (!this.timed) return;
    this.steps += steps;
    this.timer.worked(steps);
    this.pass(steps);
  }

  /** Does something in no time. */
  untimed<Result>(act: () => Result): Result {
    this.timed = false;
    try {
      return act();
    } finally {
      this.timed = true;
    }
  }

  /** Skips to the next interrupt, as `hlt` does. */
  idle(): void {
    this.timer.preempting = false;
    if (!this.interrupting) this.pass(this.stepsToDevice);
  }

  /** Waits for the disk by polling it. Its interrupts stay pending. */
  awaitDisk(): void {
    while (this.disk.busy) this.pass(this.disk.stepsToCompletion);
  }

  private pass(steps: number): void {
    this.timer.advance(steps);
    this.disk.advance(steps);
  }
}
