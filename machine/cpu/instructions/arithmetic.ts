// Addition, subtraction, comparison and logic.
import { FlagKind } from "../flags.ts";
import { type Meaning, type MemoryOperand, type Operand, register } from "../instruction.ts";
import { EAX, EDX, FLAG_AF, FLAG_ZF } from "../registers.ts";
import { carry, carryAndOverflow, setResultFlags, setSomeFlags } from "../translate/conditions.ts";
import type { Emitter } from "../translate/emitter.ts";
import { direct, places, reading, signExtend, writing } from "../translate/operands.ts";

/** Replaces the target with what `compute` makes of both operands. */
function combine(
  code: Emitter,
  target: Operand,
  source: Operand,
  compute: (a: string, b: string) => string,
): void {
  const [to, from] = places(code, writing(target), reading(source));
  to.write(compute(to.read(), from.read()));
}

function areOneRegister(first: Operand, second: Operand): boolean {
  return first.kind === "register" && second.kind === "register" && first.index === second.index;
}

/** For the ways of clearing a register, whose result does not depend on what it held. */
function ignoringSelf(meaning: Meaning): Meaning {
  return (code, target, source) => {
    if (areOneRegister(target, source)) code.track?.ignoreRegisters();
    meaning(code, target, source);
  };
}

function addOrSubtract(kind: FlagKind, sign: 1 | -1): Meaning {
  return (code, target, source) => {
    const isOffset = source.kind === "immediate" && code.track?.hint.immediate === undefined;
    if (target.kind === "register" && target.size === 4 && isOffset) {
      code.setFlags(kind, 4, direct(code, target).read(), `${source.value}`);
      code.offsetRegister(target.index, target.index, (sign * source.value) | 0);
      return;
    }
    combine(code, target, source, (a, b) => {
      const result = `${a} ${sign > 0 ? "+" : "-"} ${b} | 0`;
      code.track?.combine(result, sign > 0 ? "add" : "subtract", a, b);
      code.setFlags(kind, target.size, a, b);
      return result;
    });
  };
}

export const add = addOrSubtract(FlagKind.Add, 1);
export const sub = ignoringSelf(addOrSubtract(FlagKind.Subtract, -1));

export function adc(code: Emitter, target: Operand, source: Operand): void {
  combine(code, target, source, (a, b) => {
    const sum = code.value(signExtend(`${a} + ${b} + ${carry(code)}`, target.size));
    const carried = `(${a} & ${b} | (${a} | ${b}) & ~${sum}) >>> 31`;
    setSumFlags(code, sum, `${a} ^ ${b}`, carried, `(${a} ^ ${sum}) & (${b} ^ ${sum})`);
    return sum;
  });
}

export const sbb = ignoringSelf((code, target, source) => {
  combine(code, target, source, (a, b) => {
    const rest = code.value(signExtend(`${a} - ${b} - ${carry(code)}`, target.size));
    const borrowed = `(~${a} & ${b} | (~${a} | ${b}) & ${rest}) >>> 31`;
    setSumFlags(code, rest, `${a} ^ ${b}`, borrowed, `(${a} ^ ${b}) & (${a} ^ ${rest})`);
    return rest;
  });
});

/** `inc` and `dec`, which keep the carry. */
export function count(step: 1 | -1): Meaning {
  return (code, target) => {
    const [place] = places(code, writing(target));
    const old = place.read();
    const sum = code.value(signExtend(`${old} + ${step}`, place.size));
    code.track?.copy(sum, old);
    setSumFlags(code, sum, old, carry(code), step > 0 ? `~${old} & ${sum}` : `${old} & ~${sum}`);
    place.write(sum);
  };
}

/** AF is set where a result differs from `carryless`, the sum of its operands without carries. */
function setSumFlags(
  code: Emitter,
  result: string,
  carryless: string,
  carried: string,
  overflow: string,
): void {
  setResultFlags(
    code,
    result,
    `${carryAndOverflow(carried, overflow)} | (${carryless} ^ ${result}) & ${FLAG_AF}`,
  );
}

export function cmp(code: Emitter, first: Operand, second: Operand): void {
  const [a, b] = places(code, reading(first), reading(second));
  code.setFlags(FlagKind.Subtract, a.size, a.read(), b.read());
}

export function neg(code: Emitter, target: Operand): void {
  const [place] = places(code, writing(target));
  const value = place.read();
  code.setFlags(FlagKind.Subtract, place.size, "0", value);
  place.write(`0 - ${value} | 0`);
}

const LOGIC_RULES = { "&": "and", "|": "or", "^": "mix" } as const;

export function logic(operator: "&" | "|" | "^"): Meaning {
  const meaning: Meaning = (code, target, source) =>
    combine(code, target, source, (a, b) => {
      const result = code.value(`${a} ${operator} ${b}`);
      code.track?.combine(result, LOGIC_RULES[operator], a, b);
      setResultFlags(code, result);
      return result;
    });
  return operator === "^" ? ignoringSelf(meaning) : meaning;
}

export function test(code: Emitter, first: Operand, second: Operand): void {
  const [a, b] = places(code, reading(first), reading(second));
  const [x, y] = [a.read(), b.read()];
  if (areOneRegister(first, second)) code.track?.copy(`${x} & ${y}`, x);
  else code.track?.combine(`${x} & ${y}`, "and", x, y);
  setResultFlags(code, `${x} & ${y}`);
}

export function not(code: Emitter, target: Operand): void {
  const [place] = places(code, writing(target));
  place.write(`~${place.read()}`);
}

export function xadd(code: Emitter, target: Operand, source: Operand): void {
  combine(code, target, source, (a, b) => {
    code.setFlags(FlagKind.Add, target.size, a, b);
    direct(code, source).write(a);
    return `${a} + ${b} | 0`;
  });
}

export function cmpxchg(code: Emitter, target: Operand, source: Operand): void {
  const [to, from, accumulator] = places(
    code,
    writing(target),
    reading(source),
    writing(register(EAX, target.size)),
  );
  const [expected, found] = [accumulator.read(), to.read()];
  code.setFlags(FlagKind.Subtract, to.size, expected, found);
  code.when(`${expected} === ${found}`, () => to.write(from.read()));
  code.when(`${expected} !== ${found}`, () => accumulator.write(found));
}

export function cmpxchg8b(code: Emitter, target: Operand): void {
  const [bytes] = code.open([{ operand: target as MemoryOperand, write: true }]);
  const [low, high] = [code.value(bytes.load(0, 4)), code.value(bytes.load(4, 4))];
  const equal = code.value(`${low} === eax && ${high} === edx`);
  setSomeFlags(code, FLAG_ZF, `${equal} ? ${FLAG_ZF} : 0`);
  bytes.store(0, 4, `${equal} ? ebx : ${low}`);
  bytes.store(4, 4, `${equal} ? ecx : ${high}`);
  code.setRegister(EAX, low);
  code.setRegister(EDX, high);
}
