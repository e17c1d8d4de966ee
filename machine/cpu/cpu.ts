// The i386 as the kernel sees it: registers, and a call that runs for a number of steps.

import type { Mmu } from "../mmu.ts";
import type { VirtualAddress } from "../page-table.ts";
import type { PhysicalAddress, Ram } from "../ram.ts";
import { loadContext, saveContext } from "./context.ts";
import { Dispatcher } from "./dispatcher.ts";
import type { CpuException, Exit } from "./exit.ts";
import { FlagKind, statusFlags } from "./flags.ts";
import { Fpu } from "./fpu.ts";
import type { Platform } from "./platform.ts";
import { CONTROL_FLAGS, FLAG_IF, FLAG_RESERVED, SLOT_COUNT, Slot, STATUS_FLAGS } from "./registers.ts";

export class Cpu {
  /** The registers and then each Slot, in the form that translated code reaches fastest. */
  readonly state: Int32Array;
  /** EAX to EDI, in Intel's order. */
  readonly registers: Int32Array;
  /** Their shadows, and then that of the flags. All are plain unless the machine has a monitor. */
  readonly shadows: Int32Array;
  readonly fpu = new Fpu();
  /** While this is set, enabling interrupts ends a run. */
  interruptPending = false;
  /** The steps that the last run completed: one for each instruction, or iteration of a repeated one. */
  executed = 0;
  /** The cause of the last Exit.Exception. */
  exception: CpuException = { kind: "unknown-opcode", bytes: [] };
  /** Told when execution first enters a page, or first jumps to code outside every region. */
  onTranslate: ((address: VirtualAddress) => void) | undefined = undefined;
  /**
   * For a debugger: called before an instruction is fetched, and may change the registers. `first` is true at
   * the start of a run. If it returns false, it may not be called again until the CPU leaves the page.
   */
  beforeStep: ((first: boolean) => boolean) | undefined = undefined;
  /** Only in a whole PC. Set it before the first run. */
  platform: Platform | undefined = undefined;
  /** See `watchStack`. */
  stackListener: (() => void) | undefined = undefined;
  /** How many jumps to a block make it worth a region. It changes only the speed. */
  regionThreshold = 250;
  /** The time stamp at which the budget will be spent. */
  private deadline = 0;
  private readonly dispatcher: Dispatcher;

  constructor(
    private readonly ram: Ram,
    private readonly mmu: Mmu,
  ) {
    this.state = ram.arena.words(SLOT_COUNT);
    this.registers = this.state.subarray(0, 8);
    this.shadows = this.state.subarray(Slot.shadows);
    this.dispatcher = new Dispatcher(this, ram, mmu);
  }

  /** Runs until exactly `maxSteps` (below 2^30) are done, unless another Exit comes first. */
  run(maxSteps: number): Exit {
    const { state } = this;
    const start = this.timeStamp;
    this.deadline = start + maxSteps;
    state[Slot.budget] = maxSteps;
    const exit = this.dispatcher.run();
    this.executed = this.timeStamp - start;
    this.settleHits();
    return exit;
  }

  /** For a device, during an instruction that runs as a step: makes that instruction the last of the run. */
  endRun(): void {
    const { state } = this;
    if (state[Slot.budget] <= 1) return;
    this.deadline -= state[Slot.budget] - 1;
    state[Slot.budget] = 1;
  }

  /** Between runs: counts steps for work that is no instruction. */
  spend(steps: number): void {
    this.deadline += steps;
  }

  /** Has `probe` called, with every register current, each time that the instruction at an address is about to run. */
  addProbe(address: VirtualAddress, probe: () => void): void {
    this.dispatcher.addProbe(address | 0, probe);
  }

  /** For a monitor whose hints have changed, say. It takes effect after a probe, or else at the next run. */
  forgetTranslations(): void {
    this.dispatcher.isStale = true;
  }

  /** Passes on to the TLB's counter the hits that regions have made. */
  settleHits(): void {
    this.mmu.countHits(this.state[Slot.hits]);
    this.state[Slot.hits] = 0;
  }

  get eip(): VirtualAddress {
    return this.state[Slot.eip] >>> 0;
  }

  set eip(address: VirtualAddress) {
    this.state[Slot.eip] = address;
  }

  get eflags(): number {
    const { state } = this;
    const status = statusFlags(state[Slot.flagKind], state[Slot.flagA], state[Slot.flagB]);
    return status | state[Slot.controlFlags] | FLAG_RESERVED;
  }

  set eflags(flags: number) {
    this.state[Slot.flagKind] = FlagKind.Explicit;
    this.state[Slot.flagB] = flags & STATUS_FLAGS;
    this.state[Slot.controlFlags] = flags & CONTROL_FLAGS;
  }

  get interruptsEnabled(): boolean {
    return (this.state[Slot.controlFlags] & FLAG_IF) !== 0;
  }

  set interruptsEnabled(enabled: boolean) {
    this.state[Slot.controlFlags] = (this.state[Slot.controlFlags] & ~FLAG_IF) | (enabled ? FLAG_IF : 0);
  }

  /** The operand of the `int` that caused the last Exit.Trap. */
  get vector(): number {
    return this.state[Slot.vector];
  }

  /** The last `ret`, indirect call or indirect jump that left its page or its region, as every wild one does. */
  get lastTransfer(): VirtualAddress {
    return this.state[Slot.lastTransfer] >>> 0;
  }

  /** The steps of all runs so far, which `rdtsc` reads. */
  get timeStamp(): number {
    return this.deadline - this.state[Slot.budget];
  }

  /** Who is running, for the monitor's bounds that have an owner. */
  get owner(): number {
    return this.state[Slot.owner];
  }

  set owner(owner: number) {
    this.state[Slot.owner] = owner;
  }

  get stackFloor(): VirtualAddress {
    return this.state[Slot.stackFloor] >>> 0;
  }

  set stackFloor(address: VirtualAddress) {
    this.state[Slot.stackFloor] = address;
  }

  /**
   * From the next run on, calls `listener` after each instruction that sets ESP to below `stackFloor`,
   * by less than 2 GiB, so that wrapping past 0 counts too.
   * EIP is then that instruction, and ESP and EBP are current; the other registers may not be.
   */
  watchStack(listener: () => void): void {
    this.stackListener = listener;
  }

  saveContext(address: PhysicalAddress): void {
    saveContext(this, this.ram, address);
  }

  loadContext(address: PhysicalAddress): void {
    loadContext(this, this.ram, address);
  }
}
