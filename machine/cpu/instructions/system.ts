// Instructions that control the machine: interrupts, the control flags and the MMU.
import { Exit } from "../exit.ts";
import { constant, immediate, type Meaning, type MemoryOperand, type Operand } from "../instruction.ts";
import {
  CONTROL_FLAGS,
  EAX,
  EDX,
  FLAG_DF,
  FLAG_IF,
  FLAG_RESERVED,
  Slot,
  STATUS_FLAGS,
} from "../registers.ts";
import { STATUS, setAllFlags } from "../translate/conditions.ts";
import { addressOf, type Emitter } from "../translate/emitter.ts";
import { direct } from "../translate/operands.ts";
import { popValue, pushValue } from "./stack.ts";

const CONTROL = `state[${Slot.controlFlags}]`;
const BREAKPOINT_VECTOR = 3;

export function clearFlag(flag: number): Meaning {
  return (code) => code.line(`${CONTROL} &= ${~flag};`);
}

export function std(code: Emitter): void {
  code.line(`${CONTROL} |= ${FLAG_DF};`);
}

export function sti(code: Emitter): void {
  code.line(`${CONTROL} |= ${FLAG_IF};`);
  code.stop(Exit.InterruptWindow, "cpu.interruptPending");
}

export function pushf(code: Emitter): void {
  pushValue(code, `${STATUS} | ${CONTROL} | ${FLAG_RESERVED}`);
}

/** `kept` has the control flags that the CPU keeps. */
export function loadFlags(code: Emitter, flags: string, kept: number): void {
  setAllFlags(code, `${flags} & ${STATUS_FLAGS}`);
  code.line(`${CONTROL} = ${flags} & ${kept};`);
}

export function popf(code: Emitter): void {
  const flags = popValue(code);
  loadFlags(code, flags, CONTROL_FLAGS);
  code.stop(Exit.InterruptWindow, `cpu.interruptPending && (${flags} & ${FLAG_IF}) !== 0`);
}

export function int(code: Emitter, vector: Operand): void {
  code.line(`state[${Slot.vector}] = ${constant(vector) & 0xff};`);
  code.stop(Exit.Trap);
}

export function int3(code: Emitter): void {
  int(code, immediate(BREAKPOINT_VECTOR));
}

export function hlt(code: Emitter): void {
  code.stop(Exit.Halt);
}

export function rdtsc(code: Emitter): void {
  code.runAlone();
  code.setRegister(EAX, "cpu.timeStamp | 0");
  code.setRegister(EDX, "cpu.timeStamp / 2 ** 32 | 0");
}

export function readControl(code: Emitter, target: Operand, source: Operand): void {
  direct(code, target).write(`mmu.cr${constant(source)} | 0`);
}

export function writeControl(code: Emitter, target: Operand, source: Operand): void {
  code.runAlone();
  const value = `${direct(code, source).read()} >>> 0`;
  const statements: Record<number, string> = {
    // Hits count only while paging is on, so those of earlier regions are settled first.
    0: `cpu.settleHits(); mmu.setCr0(${value});`,
    2: `mmu.cr2 = ${value};`,
    3: `mmu.loadCr3(${value});`,
    4: `mmu.setCr4(${value});`,
  };
  code.line(statements[constant(target)]);
}

export function invlpg(code: Emitter, page: Operand): void {
  code.runAlone();
  code.line(`mmu.invalidate(mmu.cr3, ${addressOf(page as MemoryOperand)});`);
}
