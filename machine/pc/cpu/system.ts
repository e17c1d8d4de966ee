// What a whole PC adds to the CPU. Translated code reaches it as `cpu.platform`.

import type { Cpu } from "../../cpu/cpu.ts";
import type { Platform } from "../../cpu/platform.ts";
import { CS, Slot } from "../../cpu/registers.ts";
import { CR0_PAGING, CR0_PROTECTED, type Mmu } from "../../mmu.ts";
import type { Bus } from "../bus.ts";
import type { Clock } from "../clock.ts";
import { unsupported } from "../stop.ts";
import { GENERAL_PROTECTION, Interruption } from "./faults.ts";
import { Gates } from "./gates.ts";
import { FLAG_NT } from "./instructions.ts";
import { PC_INSTRUCTIONS } from "./opcodes.ts";
import { Segments } from "./segments.ts";

const CR0_WRITE_PROTECT = 1 << 16;
/** An i486 or later always has this bit. */
const CR0_EXTENSION_TYPE = 1 << 4;
const CR4_LARGE_PAGES = 1 << 4;
const FLAG_VM = 1 << 17;

/** What `cpuid` gives in EAX, ECX, EDX and EBX: a Pentium with an x87, `rdtsc`, PAE, `cmpxchg8b` and `cmov`. */
const IDENTITY = [
  [1, wordOf("ntel"), wordOf("ineI"), wordOf("Genu")],
  [0x590, 0, (1 << 0) | (1 << 4) | (1 << 6) | (1 << 8) | (1 << 15), 0],
];

export class System implements Platform {
  readonly instructions = PC_INSTRUCTIONS;
  readonly segments: Segments;
  readonly gates: Gates;
  /** While this is set, every instruction runs as a step. */
  isStepping = false;

  constructor(
    private readonly cpu: Cpu,
    private readonly mmu: Mmu,
    readonly ports: Bus,
    readonly clock: Clock,
  ) {
    this.segments = new Segments(mmu, () => {
      cpu.forgetTranslations();
      cpu.endRun();
    });
    this.gates = new Gates(cpu, mmu, this.segments);
    this.writeControl(0, CR0_PROTECTED);
  }

  get allowsRegions(): boolean {
    return this.segments.isFlat && !this.isStepping;
  }

  get codeBase(): number {
    return this.segments.at(CS).base;
  }

  checkFetch(offset: number, length: number): void {
    this.segments.checkFetch(offset, length);
  }

  linear(segment: number, offset: number, size: number, write: boolean): number {
    return this.segments.linear(segment, offset, size, write);
  }

  writeControl(register: number, value: number): void {
    const { mmu } = this;
    if (register === 2) mmu.cr2 = value;
    if (register === 3) mmu.loadCr3(value);
    if (register === 4 && value & CR4_LARGE_PAGES) unsupported("pages of 4 MiB (CR4.PSE)");
    if (register === 4) mmu.setCr4(value);
    if (register !== 0) return;
    if (!(value & CR0_PROTECTED) && value & CR0_PAGING)
      throw new Interruption(GENERAL_PROTECTION, "CR0 cannot have paging without protection", 0);
    if (!(value & CR0_PROTECTED)) unsupported("real mode");
    this.cpu.settleHits();
    mmu.setCr0(value | CR0_EXTENSION_TYPE);
    mmu.setWriteProtection((value & CR0_WRITE_PROTECT) !== 0);
  }

  /** For `iret`, with the three words that it has read at `esp`. */
  returnFromInterrupt(esp: number, eip: number, code: number, flags: number): void {
    if (this.cpu.state[Slot.controlFlags] & FLAG_NT) unsupported("a return to another task (EFLAGS.NT)");
    // A handler that leaves its error code on the stack pops nonsense, so the selector is judged first.
    this.segments.loadCode(code & 0xffff, eip);
    if (flags & FLAG_VM) unsupported("virtual-8086 mode");
    this.gates.close(esp >>> 0, eip >>> 0);
  }

  identify(leaf: number, register: number): number {
    return IDENTITY[leaf === 0 ? 0 : 1][register];
  }

  lack(what: string): never {
    unsupported(what);
  }
}

function wordOf(letters: string): number {
  return [...letters].reduceRight((word, letter) => (word << 8) | letter.charCodeAt(0), 0);
}
