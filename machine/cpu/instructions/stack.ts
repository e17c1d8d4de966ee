// Pushes, pops and stack frames.

import { constant, memory, type Operand, register } from "../instruction.ts";
import { EBP, ESP, REGISTER_NAMES } from "../registers.ts";
import type { Emitter } from "../translate/emitter.ts";
import { direct, places, reading, writing } from "../translate/operands.ts";

const ALL_REGISTERS_BYTES = 32;

/** Pushes a doubleword, for an instruction that has no other access. */
export function pushValue(code: Emitter, value: string): void {
  places(code, writing(memory(ESP, -4, 4)))[0].write(value);
  code.offsetRegister(ESP, ESP, -4);
}

/** Pops a doubleword, for an instruction that has no other access. */
export function popValue(code: Emitter): string {
  const value = places(code, reading(memory(ESP, 0, 4)))[0].read();
  code.offsetRegister(ESP, ESP, 4);
  return value;
}

export function push(code: Emitter, source: Operand): void {
  const [from, top] = places(code, reading(source), writing(memory(ESP, -source.size, source.size)));
  top.write(from.read());
  code.offsetRegister(ESP, ESP, -source.size);
}

export function pop(code: Emitter, target: Operand): void {
  // An address that is based on ESP uses its value after the pop.
  const usesEsp = target.kind === "memory" && target.base === ESP;
  const adjusted = usesEsp ? { ...target, displacement: target.displacement + target.size } : target;
  const [top, to] = places(code, reading(memory(ESP, 0, target.size)), writing(adjusted));
  const value = top.read();
  code.offsetRegister(ESP, ESP, target.size);
  to.write(value);
}

export function pusha(code: Emitter): void {
  const [saved] = code.open([
    { operand: memory(ESP, -ALL_REGISTERS_BYTES, ALL_REGISTERS_BYTES), write: true },
  ]);
  for (const index of REGISTER_NAMES.keys())
    saved.store(4 * (7 - index), 4, direct(code, register(index)).read());
  code.offsetRegister(ESP, ESP, -ALL_REGISTERS_BYTES);
}

export function popa(code: Emitter): void {
  const [saved] = code.open([{ operand: memory(ESP, 0, ALL_REGISTERS_BYTES), write: false }]);
  for (const index of REGISTER_NAMES.keys())
    if (index !== ESP) code.setRegister(index, saved.load(4 * (7 - index), 4));
  code.offsetRegister(ESP, ESP, ALL_REGISTERS_BYTES);
}

export function enter(code: Emitter, frameBytes: Operand): void {
  push(code, register(EBP));
  code.offsetRegister(EBP, ESP, 0);
  code.offsetRegister(ESP, ESP, -(constant(frameBytes) & 0xffff));
}

export function leave(code: Emitter): void {
  const saved = places(code, reading(memory(EBP, 0, 4)))[0].read();
  code.offsetRegister(ESP, EBP, 4);
  code.setRegister(EBP, saved);
}
