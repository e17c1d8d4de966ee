// Shifts and rotations. Only the low five bits of a count matter, and a count of zero keeps the flags.
import type { Meaning, Operand } from "../instruction.ts";
import { FLAG_CF, FLAG_OF } from "../registers.ts";
import { carry, carryAndOverflow, setResultFlags, setSomeFlags } from "../translate/conditions.ts";
import type { Emitter } from "../translate/emitter.ts";
import { direct, places, signExtend, writing, zeroExtend } from "../translate/operands.ts";

/** Given a value and a count from 1 to 31: the shifted value, and a value whose low bit is the carry. */
type Shifter = (value: string, count: string, bits: number) => [shifted: string, carried: string];

/** Which way the bits go. In a double shift, some come from another operand. */
type Motion = "left" | "right" | "rotation" | "double";

function shiftBy(code: Emitter, target: Operand, by: Operand, motion: Motion, shifter: Shifter): void {
  const [place] = places(code, writing(target));
  const count = code.value(`${direct(code, by).read()} & 31`);
  const shift = (): void => {
    const value = place.read();
    const [shifted, carried] = shifter(value, count, 8 * place.size);
    const result = code.value(signExtend(shifted, place.size));
    // OF is defined for a count of 1, when it says that the sign changed.
    const flags = carryAndOverflow(`(${carried}) & 1`, `${value} ^ ${result}`);
    if (motion === "left" || motion === "right")
      code.track?.shift(result, value, motion === "left" ? count : `0 - ${count}`, place.size);
    else code.track?.copy(result, undefined);
    if (motion === "rotation") setSomeFlags(code, FLAG_CF | FLAG_OF, flags);
    else setResultFlags(code, result, flags);
    place.write(result);
  };
  if (by.kind === "immediate" && (by.value & 31) !== 0) shift();
  else code.when(`${count} !== 0`, shift);
}

export function shl(code: Emitter, target: Operand, by: Operand): void {
  shiftBy(code, target, by, "left", (value, n, bits) => [
    `${value} << ${n}`,
    `${value} << ${n} - 1 >> ${bits - 1}`,
  ]);
}

export function shr(code: Emitter, target: Operand, by: Operand): void {
  shiftBy(code, target, by, "right", (value, n) => {
    const unsigned = zeroExtend(value, target.size);
    return [`${unsigned} >>> ${n}`, `${unsigned} >> ${n} - 1`];
  });
}

export function sar(code: Emitter, target: Operand, by: Operand): void {
  shiftBy(code, target, by, "right", (value, n) => [`${value} >> ${n}`, `${value} >> ${n} - 1`]);
}

export function rol(code: Emitter, target: Operand, by: Operand): void {
  shiftBy(code, target, by, "rotation", (value, n) => {
    const rotated = rotateLeft(code, value, n, target.size);
    return [rotated, rotated];
  });
}

export function ror(code: Emitter, target: Operand, by: Operand): void {
  shiftBy(code, target, by, "rotation", (value, n, bits) => {
    const rotated = rotateLeft(code, value, `32 - ${n}`, target.size);
    return [rotated, `${rotated} >> ${bits - 1}`];
  });
}

function rotateLeft(code: Emitter, value: string, count: string, size: number): string {
  const unsigned = zeroExtend(value, size);
  const n = code.value(`${count} & ${8 * size - 1}`);
  return code.value(`${unsigned} << ${n} | ${unsigned} >>> ${8 * size} - ${n}`);
}

/** `rcl` and `rcr`. */
export function throughCarry(left: boolean): Meaning {
  return (code, target, by) =>
    shiftBy(code, target, by, "rotation", (value, n, bits) => [
      `runtime.rotateThroughCarry(${zeroExtend(value, target.size)}, ${carry(code)}, ${n}, ${bits}, ${left})`,
      "runtime.extra[0]",
    ]);
}

export function shld(code: Emitter, target: Operand, source: Operand, by: Operand): void {
  shiftBy(code, target, by, "double", (value, n, bits) => [
    `${value} << ${n} | ${zeroExtend(direct(code, source).read(), source.size)} >>> ${bits} - ${n}`,
    `${value} >> ${bits} - ${n}`,
  ]);
}

export function shrd(code: Emitter, target: Operand, source: Operand, by: Operand): void {
  shiftBy(code, target, by, "double", (value, n, bits) => [
    `${zeroExtend(value, target.size)} >>> ${n} | ${direct(code, source).read()} << ${bits} - ${n}`,
    `${value} >> ${n} - 1`,
  ]);
}
