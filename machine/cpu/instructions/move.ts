// Instructions that copy data, and change no flags.
import { type Meaning, type MemoryOperand, NO_REGISTER, type Operand, register } from "../instruction.ts";
import { EAX, EDX } from "../registers.ts";
import { condition } from "../translate/conditions.ts";
import { addressOf, type Emitter } from "../translate/emitter.ts";
import { direct, places, reading, writing, zeroExtend } from "../translate/operands.ts";

export function nop(): void {}

/** Also `movsx`, since every read is sign-extended. */
export function mov(code: Emitter, target: Operand, source: Operand): void {
  if (target.kind === "register" && source.kind === "register" && source.size === 4) {
    code.offsetRegister(target.index, source.index, 0);
  } else {
    const [from, to] = places(code, reading(source), writing(target));
    to.write(from.read());
  }
}

export function movzx(code: Emitter, target: Operand, source: Operand): void {
  const [from, to] = places(code, reading(source), writing(target));
  const value = from.read();
  code.track?.copy(zeroExtend(value, from.size), value);
  to.write(zeroExtend(value, from.size));
}

export function lea(code: Emitter, target: Operand, source: Operand): void {
  const address = source as MemoryOperand;
  const isOffset = address.base !== NO_REGISTER && address.index === NO_REGISTER;
  if (isOffset && target.kind === "register" && target.size === 4)
    code.offsetRegister(target.index, address.base, address.displacement);
  else {
    code.track?.address(addressOf(address), address);
    direct(code, target).write(addressOf(address));
  }
}

export function xchg(code: Emitter, first: Operand, second: Operand): void {
  const [a, b] = places(code, writing(first), writing(second));
  const old = a.read();
  a.write(b.read());
  b.write(old);
}

/** Also `cbw`. */
export function cwde(code: Emitter, accumulator: Operand): void {
  mov(code, accumulator, register(EAX, accumulator.size / 2));
}

/** Also `cwd`. */
export function cdq(code: Emitter, accumulator: Operand): void {
  direct(code, register(EDX, accumulator.size)).write(`${direct(code, accumulator).read()} >> 31`);
}

export function bswap(code: Emitter, operand: Operand): void {
  const place = direct(code, operand);
  const value = place.read();
  const swapped = `${value} << 24 | (${value} & 0xff00) << 8 | ${value} >> 8 & 0xff00 | ${value} >>> 24`;
  code.track?.copy(swapped, undefined);
  place.write(swapped);
}

export function setcc(name: string): Meaning {
  return (code, target) => {
    const [place] = places(code, writing(target));
    const result = `${condition(code, name)} ? 1 : 0`;
    code.track?.decide(result);
    place.write(result);
  };
}

/** The source is read, and can fault, even if the condition is false. */
export function cmovcc(name: string): Meaning {
  return (code, target, source) => {
    const [from, to] = places(code, reading(source), writing(target));
    const value = from.read();
    code.when(condition(code, name), () => to.write(value));
  };
}
