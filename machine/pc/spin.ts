// Finds that the CPU is idle although it is running: it is in a loop that leaves everything as it was, such as
// `while (ticks < 20);`. Only a device can end such a loop, so the time until one acts can be skipped.
import type { Cpu } from "../cpu/cpu.ts";
import { Slot } from "../cpu/registers.ts";
import type { PhysicalAddress, Ram } from "../ram.ts";

/** Long enough for processes that only yield to each other. */
export const LONGEST_SPIN = 600;

/** Watches one possible turn of a loop, a step at a time, from the moment that it is made. */
export class SpinTrial {
  steps = 0;
  private readonly registers: Int32Array;
  private readonly eflags: number;
  private readonly effects: number;
  /** By address, what each word of RAM that has been written held before. */
  private readonly earlier = new Map<PhysicalAddress, number>();

  /** `countEffects` counts all that a device could notice, and all that depends on the time. */
  constructor(
    private readonly cpu: Cpu,
    private readonly ram: Ram,
    private readonly mostSteps: number,
    private readonly countEffects: () => number,
  ) {
    this.registers = cpu.state.slice(0, Slot.eip + 1);
    this.eflags = cpu.eflags;
    this.effects = countEffects();
  }

  readonly noteWrite = (address: PhysicalAddress): void => {
    for (const word of [address & ~3, (address + 3) & ~3])
      if (this.ram.contains(word, 4) && !this.earlier.has(word)) this.earlier.set(word, this.ram.i32(word));
  };

  get hasFailed(): boolean {
    return this.steps > this.mostSteps || this.countEffects() !== this.effects || this.cpu.fpu.inUse !== 0;
  }

  /** Call it after each step. */
  hasComeRound(): boolean {
    const { cpu, ram, registers } = this;
    this.steps++;
    if (cpu.state[Slot.eip] !== registers[Slot.eip] || this.hasFailed || cpu.eflags !== this.eflags)
      return false;
    return (
      registers.every((value, slot) => cpu.state[slot] === value) &&
      [...this.earlier].every(([word, value]) => ram.i32(word) === value)
    );
  }
}
