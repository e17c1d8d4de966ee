// The instructions that only a whole PC has: those of segments, gates and ports. Most run alone, as steps.

import { Exit } from "../../cpu/exit.ts";
import type { Meaning, MemoryOperand, Operand } from "../../cpu/instruction.ts";
import { constant, memory, segmentOf } from "../../cpu/instruction.ts";
import { jmp } from "../../cpu/instructions/control.ts";
import { popValue, pushValue } from "../../cpu/instructions/stack.ts";
import { loadFlags } from "../../cpu/instructions/system.ts";
import { CONTROL_FLAGS, CS, EAX, EBX, ECX, EDX, ESP, FLAG_IF, Slot } from "../../cpu/registers.ts";
import { condition } from "../../cpu/translate/conditions.ts";
import { addressOf, type Emitter } from "../../cpu/translate/emitter.ts";
import { direct, places, reading, writing } from "../../cpu/translate/operands.ts";

export const FLAG_TF = 1 << 8;
export const FLAG_NT = 1 << 14;
/** IOPL, AC and ID do nothing here, but a kernel may test that it can change them. */
const KEPT_FLAGS = CONTROL_FLAGS | FLAG_TF | FLAG_NT | (3 << 12) | (1 << 18) | (1 << 21);

const SYSTEM = "cpu.platform";
const SEGMENTS = `${SYSTEM}.segments`;
const SELF = -2;
const OVERFLOW_VECTOR = 4;

/** Makes an instruction run as a step, whose registers are stored only if it throws no fault. */
function alone(meaning: Meaning): Meaning {
  return (code, ...operands) => {
    code.runAlone();
    meaning(code, ...operands);
  };
}

function selectorIn(code: Emitter, source: Operand): string {
  return `${places(code, reading(source))[0].read()} & 0xffff`;
}

function selectorOf(register: number): string {
  return `${SEGMENTS}.at(${register}).selector`;
}

/** A value that comes from a device or the CPU itself, and so has no shadow. */
function fresh(code: Emitter, expression: string): string {
  const value = code.value(`${expression} | 0`);
  code.track?.copy(value, undefined);
  return value;
}

export const loadSegment = alone((code, target, source) => {
  if (constant(target) === CS) code.line(`${SYSTEM}.lack("a move to CS");`);
  code.line(`${SEGMENTS}.load(${constant(target)}, ${selectorIn(code, source)});`);
});

/** A register gets the selector widened, and memory only its two bytes. */
function storeSelector(code: Emitter, target: Operand, selector: string): void {
  const [place] = places(code, writing(target.kind === "memory" ? { ...target, size: 2 } : target));
  place.write(fresh(code, selector));
}

export const storeSegment = alone((code, target, source) =>
  storeSelector(code, target, selectorOf(constant(source))),
);

export function pushSegment(register: number): Meaning {
  return alone((code) => pushValue(code, fresh(code, selectorOf(register))));
}

export function popSegment(register: number): Meaning {
  return alone((code) => code.line(`${SEGMENTS}.load(${register}, ${popValue(code)} & 0xffff);`));
}

/** `lds` and its kin. */
export function loadFarPointer(register: number): Meaning {
  return alone((code, target, source) => {
    const [pointer] = code.open([{ operand: source as MemoryOperand, write: false }]);
    code.line(`${SEGMENTS}.load(${register}, ${pointer.load(4, 2)} & 0xffff);`);
    direct(code, target).write(code.value(pointer.load(0, 4)));
  });
}

export function loadTable(table: "segments.gdt" | "gates.idt"): Meaning {
  return alone((code, source) => {
    const [bytes] = code.open([{ operand: source as MemoryOperand, write: false }]);
    code.line(
      `${SYSTEM}.${table}.limit = ${bytes.load(0, 2)} & 0xffff; ${SYSTEM}.${table}.base = ${bytes.load(2, 4)};`,
    );
  });
}

export function storeTable(table: "segments.gdt" | "gates.idt"): Meaning {
  return alone((code, target) => {
    const [bytes] = code.open([{ operand: target as MemoryOperand, write: true }]);
    bytes.store(0, 2, fresh(code, `${SYSTEM}.${table}.limit`));
    bytes.store(2, 4, fresh(code, `${SYSTEM}.${table}.base`));
  });
}

export const ltr = alone((code, source) => code.line(`${SEGMENTS}.loadTask(${selectorIn(code, source)});`));

export const str = alone((code, target) => storeSelector(code, target, `${SEGMENTS}.task`));

export const lldt = alone((code, source) =>
  code.line(`if ((${selectorIn(code, source)}) > 3) ${SYSTEM}.lack("a local descriptor table");`),
);

/** A far jump or call. Its target is an offset and a selector, in the instruction or in memory. */
export function far(isCall: boolean): Meaning {
  return alone((code, target, selector) => {
    const uses = [
      ...(target.kind === "memory" ? [{ operand: target, write: false }] : []),
      ...(isCall ? [{ operand: memory(ESP, -8, 8), write: true }] : []),
    ];
    const opened = code.open(uses);
    const offset = code.value(selector ? `${constant(target)}` : opened[0].load(0, 4));
    const caller = fresh(code, selectorOf(CS));
    code.line(
      `${SEGMENTS}.loadCode(${selector ? constant(selector) : opened[0].load(4, 2)} & 0xffff, ${offset});`,
    );
    if (isCall) {
      opened[uses.length - 1].store(4, 4, caller);
      opened[uses.length - 1].store(0, 4, fresh(code, code.next));
      code.offsetRegister(ESP, ESP, -8);
    }
    code.jumpIndirect(offset);
  });
}

export const farReturn = alone((code, argumentBytes) => {
  const [stack] = code.open([{ operand: memory(ESP, 0, 8), write: false }]);
  const offset = code.value(stack.load(0, 4));
  code.line(`${SEGMENTS}.loadCode(${stack.load(4, 2)} & 0xffff, ${offset});`);
  code.offsetRegister(ESP, ESP, 8 + (argumentBytes ? constant(argumentBytes) & 0xffff : 0));
  code.jumpIndirect(offset);
});

export const iret = alone((code) => {
  const [stack] = code.open([{ operand: memory(ESP, 0, 12), write: false }]);
  const [eip, selector, flags] = [0, 4, 8].map((offset) => code.value(stack.load(offset, 4)));
  code.line(`${SYSTEM}.returnFromInterrupt(esp, ${eip}, ${selector}, ${flags});`);
  code.offsetRegister(ESP, ESP, 12);
  code.resumeAt(eip);
  restoreFlags(code, flags);
});

export function into(code: Emitter): void {
  code.line(`state[${Slot.vector}] = ${OVERFLOW_VECTOR};`);
  code.stop(Exit.Trap, condition(code, "o"));
}

export function popf(code: Emitter): void {
  restoreFlags(code, popValue(code));
}

function restoreFlags(code: Emitter, flags: string): void {
  loadFlags(code, flags, KEPT_FLAGS);
  code.stop(
    Exit.InterruptWindow,
    `(${flags} & ${FLAG_TF}) !== 0 || (${flags} & ${FLAG_IF}) !== 0 && cpu.interruptPending`,
  );
}

/** A kernel idles in a jump to itself, and the time until the next interrupt can be skipped. */
export function shortJump(code: Emitter, target: Operand): void {
  const isSpin = constant(target) === SELF;
  if (isSpin) code.runAlone();
  jmp(code, target);
  if (isSpin) code.stop(Exit.Spin);
}

function portIn(code: Emitter, port: Operand): string {
  return `${direct(code, port).read()} & ${port.kind === "immediate" ? 0xff : 0xffff}`;
}

export const input = alone((code, target, port) => {
  const [place] = places(code, writing(target));
  place.write(fresh(code, `${SYSTEM}.ports.read(${portIn(code, port)}, ${target.size})`));
});

export const output = alone((code, port, source) => {
  const value = places(code, reading(source))[0].read();
  code.line(`${SYSTEM}.ports.write(${portIn(code, port)}, ${source.size}, ${value});`);
});

export const writeControl = alone((code, target, source) =>
  code.line(`${SYSTEM}.writeControl(${constant(target)}, ${direct(code, source).read()} >>> 0);`),
);

export const invlpg = alone((code, page) => {
  const operand = page as MemoryOperand;
  code.line(
    `mmu.invalidate(mmu.cr3, ${SEGMENTS}.at(${segmentOf(operand)}).base + ${addressOf(operand)} | 0);`,
  );
});

/** It counts the time that was skipped too. */
export const rdtsc = alone((code) => {
  const now = code.value(`${SYSTEM}.clock.read()`);
  code.setRegister(EAX, fresh(code, now));
  code.setRegister(EDX, fresh(code, `${now} / 2 ** 32`));
});

export const cpuid = alone((code) => {
  const leaf = code.value("eax");
  for (const register of [EAX, ECX, EDX, EBX])
    code.setRegister(register, fresh(code, `${SYSTEM}.identify(${leaf}, ${register})`));
});

export function lacking(what: string): Meaning {
  return alone((code) => code.line(`${SYSTEM}.lack("${what}");`));
}
