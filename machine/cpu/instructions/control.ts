// Jumps, calls and returns.
import { constant, type Meaning, memory, type Operand } from "../instruction.ts";
import { ECX, ESP } from "../registers.ts";
import { condition } from "../translate/conditions.ts";
import type { Emitter } from "../translate/emitter.ts";
import { places, reading, writing } from "../translate/operands.ts";
import { popValue } from "./stack.ts";

export function jmp(code: Emitter, target: Operand): void {
  if (target.kind === "immediate") code.jump(target.value);
  else code.jumpIndirect(places(code, reading(target))[0].read());
}

export function jcc(name: string): Meaning {
  return (code, target) => {
    code.track?.branch(name === "e" || name === "ne");
    code.jump(constant(target), condition(code, name));
  };
}

export function jecxz(code: Emitter, target: Operand): void {
  code.jump(constant(target), "ecx === 0");
}

export function loop(name?: string): Meaning {
  return (code, target) => {
    code.offsetRegister(ECX, ECX, -1);
    code.jump(constant(target), name ? `ecx !== 0 && ${condition(code, name)}` : "ecx !== 0");
  };
}

export function call(code: Emitter, target: Operand): void {
  const [callee, top] = places(code, reading(target), writing(memory(ESP, -4, 4)));
  const address = callee.read();
  code.track?.copy(code.next, undefined);
  top.write(code.next);
  code.offsetRegister(ESP, ESP, -4);
  code.expectReturn();
  if (target.kind === "immediate") code.call(target.value);
  else code.jumpIndirect(address);
}

export function ret(code: Emitter, argumentBytes?: Operand): void {
  const address = popValue(code);
  if (argumentBytes) code.offsetRegister(ESP, ESP, constant(argumentBytes) & 0xffff);
  code.returnTo(address);
}
