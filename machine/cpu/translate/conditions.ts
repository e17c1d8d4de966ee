// JavaScript that tests and edits the lazy flags. Where the instruction that set them is known, a
// condition becomes a plain comparison of its operands, which fuses a compare with its branch.
import { CONDITIONS, FlagKind, KIND_SIZE } from "../flags.ts";
import { FLAG_CF, FLAG_OF } from "../registers.ts";
import type { Emitter } from "./emitter.ts";
import { signExtend } from "./operands.ts";

/** All six status flags. */
export const STATUS = "runtime.statusFlags(flagKind, flagA, flagB)";

const AFTER_SUBTRACT: Record<string, string> = {
  b: "flagA >>> 0 < flagB >>> 0",
  e: "flagA === flagB",
  be: "flagA >>> 0 <= flagB >>> 0",
  l: "flagA < flagB",
  le: "flagA <= flagB",
};

const RESULT_IS_LESS = `(flagA ^ flagB << ${Math.clz32(FLAG_OF)}) < 0`;
const AFTER_RESULT: Record<string, string> = {
  b: `(flagB & ${FLAG_CF}) !== 0`,
  e: "flagA === 0",
  s: "flagA < 0",
  l: RESULT_IS_LESS,
  le: `flagA === 0 || ${RESULT_IS_LESS}`,
};

/** Whether one of the CONDITIONS holds. */
export function condition(code: Emitter, name: string): string {
  const index = CONDITIONS.indexOf(name);
  const positive = CONDITIONS[index & ~1];
  let test = `runtime.holds(${index >> 1}, ${STATUS})`;
  if (code.flagKind !== undefined) test = shortForm(code.flagKind, positive) ?? test;
  else {
    // Flags that come from an earlier block most often come from a `cmp`.
    const likely = FlagKind.Subtract | 4;
    const short = shortForm(likely, positive);
    if (short) test = code.usually(`flagKind === ${likely}`, short, test);
  }
  return index & 1 ? `!(${test})` : `(${test})`;
}

function shortForm(kind: number, name: string): string | undefined {
  if (kind === FlagKind.Result) return AFTER_RESULT[name];
  const operation = kind & ~KIND_SIZE;
  if (operation === FlagKind.Subtract) return AFTER_SUBTRACT[name];
  if (operation === FlagKind.Multiply) return name === "b" ? productOverflows(kind & KIND_SIZE) : undefined;
  if (operation !== FlagKind.Add) return undefined;
  const sum = signExtend("flagA + flagB", kind & KIND_SIZE);
  return { b: `${sum} >>> 0 < flagA >>> 0`, e: `${sum} === 0`, s: `${sum} < 0` }[name];
}

function productOverflows(size: number): string {
  const product = "Math.imul(flagA, flagB)";
  return size === 4
    ? `runtime.multiplyHigh(flagA, flagB, true) !== ${product} >> 31`
    : `${product} !== ${signExtend(product, size)}`;
}

/** The carry flag as it is now: 0 or 1. */
export function carry(code: Emitter): string {
  if (code.flagKind !== undefined) return code.value(`${condition(code, "b")} ? 1 : 0`);
  // Each `inc` and `dec` asks, after anything at all. The formula has no calls, so it is dropped if it is not used.
  const operation = code.value(`flagKind & ${~KIND_SIZE}`);
  const usually = code.value(`(${operation} === ${FlagKind.Subtract}) & (${AFTER_SUBTRACT.b})
| (${operation} === ${FlagKind.Add}) & (~flagA >>> 0 < flagB >>> 0)
| (${operation} <= ${FlagKind.Result}) & flagB`);
  const overflows = `(flagKind === ${FlagKind.Multiply | 4} ? ${productOverflows(4)} : ${productOverflows(2)})`;
  return code.value(`${operation} === ${FlagKind.Multiply} && ${overflows} ? 1 : ${usually}`);
}

/** The bits CF and OF, from a value that is 0 or 1 and a value whose sign is the overflow. */
export function carryAndOverflow(carried: string, overflow: string): string {
  return `(${carried}) | (${overflow}) >> 31 & ${FLAG_OF}`;
}

/** Sets ZF, SF and PF from a sign-extended result, and CF, OF and AF from `carries`. */
export function setResultFlags(code: Emitter, result: string, carries: string = "0"): void {
  code.setFlags(FlagKind.Result, 4, result, carries);
}

export function setAllFlags(code: Emitter, flags: string): void {
  code.setFlags(FlagKind.Explicit, 4, "0", code.value(flags));
}

/** Replaces the flags in `mask`, and keeps the others. */
export function setSomeFlags(code: Emitter, mask: number, flags: string): void {
  setAllFlags(code, `${STATUS} & ${~mask} | (${flags}) & ${mask}`);
}
