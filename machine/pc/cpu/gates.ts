// How the CPU takes an interrupt or an exception through the IDT, and what it does when it cannot.

import type { Cpu } from "../../cpu/cpu.ts";
import { CS, EBP, ESP, FLAG_IF, Slot, SS } from "../../cpu/registers.ts";
import type { Mmu } from "../../mmu.ts";
import type { VirtualAddress } from "../../page-table.ts";
import { UNMAPPED } from "../../page-table.ts";
import { PcStop, unsupported } from "../stop.ts";
import type { Descriptor } from "./descriptors.ts";
import { DescriptorTable, PRESENT, typeOf } from "./descriptors.ts";
import {
  DIVIDE_ERROR,
  DOUBLE_FAULT,
  GENERAL_PROTECTION,
  Interruption,
  NOT_PRESENT,
  PAGE_FAULT,
  pageFault,
  STACK_FAULT,
} from "./faults.ts";
import { FLAG_NT, FLAG_TF } from "./instructions.ts";
import type { Segments } from "./segments.ts";

const GATES = { task: 5, interrupt16: 6, trap16: 7, interrupt: 14, trap: 15 } as const;
/** In an error code: the index is in the IDT. */
const IN_IDT = 2;
const CONTRIBUTORY = [DIVIDE_ERROR, NOT_PRESENT, STACK_FAULT, GENERAL_PROTECTION];
/** The vectors of `int3` and `into`. */
const ONE_BYTE_TRAPS = [3, 4];
/** A process that is killed never returns from its interrupts, so their records must not pile up. */
const MOST_OPEN = 4096;

/** EIP, CS and EFLAGS. */
export const FRAME_BYTES = 12;

/** An interrupt that has been taken, and the registers of the code that it stopped. */
export interface Taken {
  readonly cause: Interruption;
  readonly eip: VirtualAddress;
  readonly esp: VirtualAddress;
  readonly ebp: VirtualAddress;
  /** See `Cpu.lastTransfer`. */
  readonly lastTransfer: VirtualAddress;
}

export class Gates {
  readonly idt: DescriptorTable;
  /** For backtraces: the interrupts that have not returned, by the address at which the CPU pushed EIP. */
  readonly open = new Map<VirtualAddress, Taken>();
  /** After a triple fault: the first cause, and then each fault that the CPU met as it tried to take the one before. */
  failure: { readonly first: Taken; readonly later: readonly Interruption[] } | undefined;
  /** Told of each interrupt before it is taken. */
  onTaking: ((taken: Taken) => void) | undefined;
  /** Told as each handler returns, and to where. */
  onReturn: ((taken: Taken, eip: VirtualAddress) => void) | undefined;

  constructor(
    private readonly cpu: Cpu,
    private readonly mmu: Mmu,
    private readonly segments: Segments,
  ) {
    this.idt = new DescriptorTable(mmu);
  }

  /** If an `int` instruction is the cause and its gate fails, the fault is that instruction's, and not the next one's. */
  take(cause: Interruption, isInstruction = false): void {
    const first = this.stopped(cause);
    const length = !isInstruction ? 0 : ONE_BYTE_TRAPS.includes(cause.vector) ? 1 : 2;
    const later: Interruption[] = [];
    this.onTaking?.(first);
    for (let current = cause; ; ) {
      try {
        this.enter(current, current === cause ? first : { ...first, eip: first.eip - length });
        return;
      } catch (fault) {
        if (!(fault instanceof Interruption)) throw fault;
        later.push(fault);
        if (current.vector === DOUBLE_FAULT && current.reason !== "") break;
        current = isDoubleFault(current, fault) ? new Interruption(DOUBLE_FAULT, fault.reason, 0) : fault;
      }
    }
    this.failure = { first, later };
    throw new PcStop("triple-fault");
  }

  /** For `iret`, which has found `eip` at `frame`. */
  close(frame: VirtualAddress, eip: VirtualAddress): void {
    const taken = this.open.get(frame);
    this.open.delete(frame);
    if (taken) this.onReturn?.(taken, eip);
  }

  private stopped(cause: Interruption): Taken {
    const { eip, registers, lastTransfer } = this.cpu;
    return { cause, eip, esp: registers[ESP] >>> 0, ebp: registers[EBP] >>> 0, lastTransfer };
  }

  private enter({ vector, errorCode }: Interruption, taken: Taken): void {
    const { cpu, mmu, segments } = this;
    const gate = this.gateFor(vector);
    const bytes = errorCode === undefined ? FRAME_BYTES : FRAME_BYTES + 4;
    const esp = (taken.esp - bytes) | 0;
    const start = mmu.prepare(segments.linear(SS, esp, bytes, true), bytes, true);
    if (start === UNMAPPED) throw pageFault(mmu);
    const { lastFrame } = mmu;
    const code = segments.at(CS).selector;
    const handler = (gate.low & 0xffff) | (gate.high & 0xffff0000);
    segments.loadCode((gate.low >>> 16) & ~3, handler);

    mmu.write(start, lastFrame, bytes - 4, 4, cpu.eflags);
    mmu.write(start, lastFrame, bytes - 8, 4, code);
    mmu.write(start, lastFrame, bytes - 12, 4, taken.eip);
    if (errorCode !== undefined) mmu.write(start, lastFrame, 0, 4, errorCode);
    cpu.registers[ESP] = esp;
    cpu.eip = handler;
    cpu.state[Slot.controlFlags] &= ~(FLAG_TF | FLAG_NT | (typeOf(gate) === GATES.interrupt ? FLAG_IF : 0));
    if (this.open.size === MOST_OPEN) this.open.clear();
    this.open.set(taken.esp - FRAME_BYTES, taken);
  }

  private gateFor(vector: number): Descriptor {
    const refusal = (why: string, fault = GENERAL_PROTECTION): Interruption =>
      new Interruption(fault, `the IDT ${why} for vector ${vector}`, 8 * vector + IN_IDT);
    const gate = this.idt.entry(vector);
    if (!gate)
      throw refusal(
        this.idt.limit === 0 ? "has not been loaded, so it has no gate" : "is too short to have a gate",
      );
    const type = typeOf(gate);
    if (type === GATES.task) unsupported("a task gate");
    if (type === GATES.interrupt16 || type === GATES.trap16) unsupported("a 16-bit gate");
    if (type !== GATES.interrupt && type !== GATES.trap) throw refusal("has no gate");
    if (!(gate.high & PRESENT)) throw refusal("has a gate that is not present", NOT_PRESENT);
    return gate;
  }
}

/** Other pairs are taken one after the other. An `int` or a device's interrupt is never the first of a pair. */
function isDoubleFault(first: Interruption, second: Interruption): boolean {
  if (first.reason === "") return false;
  return (
    first.vector === PAGE_FAULT ||
    (CONTRIBUTORY.includes(first.vector) && CONTRIBUTORY.includes(second.vector))
  );
}
