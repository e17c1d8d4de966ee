// Arithmetic that is too long to write out in translated code, which calls it as `runtime.name`.

import { rules } from "../shadow/rules.ts";
import { holds, statusFlags } from "./flags.ts";
import * as floats from "./float-formats.ts";

const TWO_32 = 2 ** 32;

/** The second result of the last call that has two. */
const extra = new Int32Array(1);

/** The upper doubleword of a 64-bit product. */
function multiplyHigh(a: number, b: number, signed: boolean): number {
  const lowTimesHigh = (a & 0xffff) * (b >>> 16) + (((a & 0xffff) * (b & 0xffff)) >>> 16);
  const highTimesLow = (a >>> 16) * (b & 0xffff) + (lowTimesHigh & 0xffff);
  const high = (a >>> 16) * (b >>> 16) + (lowTimesHigh >>> 16) + (highTimesLow >>> 16);
  return (signed ? high - ((a >> 31) & b) - ((b >> 31) & a) : high) | 0;
}

/**
 * Divides high:low, each of `size` bytes and sign-extended, and leaves the quotient in `extra`.
 * Returns whether that fits in `size` bytes.
 */
function divide(high: number, low: number, by: number, size: number, signed: boolean): boolean {
  const range = size === 4 ? TWO_32 : 1 << (8 * size);
  const upper = signed || high >= 0 ? high : high + range;
  const lower = low >= 0 ? low : low + range;
  const divisor = signed || by >= 0 ? by : by + range;
  if (divisor === 0) return false;
  let quotient: number;
  if (Math.abs(upper) < 2 ** 20) {
    quotient = Math.trunc((upper * range + lower) / divisor);
  } else {
    // A double cannot hold this dividend exactly.
    quotient = Number((BigInt(upper) * BigInt(range) + BigInt(lower)) / BigInt(divisor));
  }
  extra[0] = quotient;
  return signed ? quotient >= -range / 2 && quotient < range / 2 : quotient < range;
}

/** Rotates the `bits` bits of a zero-extended value and the carry, and leaves the new carry in `extra`. */
function rotateThroughCarry(
  value: number,
  carry: number,
  count: number,
  bits: number,
  left: boolean,
): number {
  let result = value;
  extra[0] = carry;
  for (let i = 0; i < count; i++) {
    const out = (left ? result >>> (bits - 1) : result) & 1;
    result = left ? (result << 1) | extra[0] : (result >>> 1) | (extra[0] << (bits - 1));
    extra[0] = out;
  }
  return result;
}

export const runtime = {
  statusFlags,
  holds,
  extra,
  multiplyHigh,
  divide,
  rotateThroughCarry,
  rules,
  ...floats,
};

export type Runtime = typeof runtime;
