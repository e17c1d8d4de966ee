// Exact conversions between doubles and decimal text, which need more precision than the library's arithmetic has.
import type { VirtualAddress } from "../../../machine/page-table.ts";
import type { Varargs } from "../../console/format.ts";
import type { Kernel } from "../../core/kernel.ts";
import { WORD } from "../../include/layouts.ts";
import type { Blocking } from "../../include/types.ts";
import { store, storeString } from "../../paging/access.ts";
import { unsupported } from "./refusals.ts";

const MOST_PRECISION = 400;
const NUMBER = /^[\t-\r ]*([-+]?)(?:(0x[\d.a-f])|(inf(?:inity)?)|(nan)|((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?))/i;

/** After `to` come a double, printf's conversion, its precision, and whether it has the flag `#`. */
export function* dtoa(kernel: Kernel, to: VirtualAddress, args: Varargs): Blocking<number> {
  const value = Math.abs(yield* args.double());
  const conversion = String.fromCharCode(yield* args.word());
  const precision = Math.min((yield* args.word()) >>> 0, MOST_PRECISION);
  const text = formatDouble(value, conversion.toLowerCase(), precision, (yield* args.word()) !== 0);
  yield* storeString(kernel, to, conversion < "a" ? text.toUpperCase() : text);
  return text.length;
}

/** Returns how many characters the number took, which is 0 if there is none. */
export function* strtod(kernel: Kernel, text: string, to: VirtualAddress): Blocking<number> {
  const [whole = "", sign, isHex, isInfinite, , digits] = NUMBER.exec(text) ?? [];
  if (isHex) unsupported(kernel, "reading a floating-point number in hexadecimal");
  if (whole === "") return 0;
  const magnitude = isInfinite ? Infinity : Number(digits);
  const words = new Int32Array(Float64Array.of(sign === "-" ? -magnitude : magnitude).buffer);
  for (const [index, word] of words.entries()) yield* store(kernel, to + index * WORD, WORD, word);
  return whole.length;
}

/** For a value that is not negative, and the conversion e, f or g. */
export function formatDouble(
  value: number,
  conversion: string,
  precision: number,
  alternate: boolean,
): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "nan" : "inf";
  const pointed = (digits: string, places: number): string => {
    const padded = digits.padStart(places + 1, "0");
    const point = padded.length - places;
    const fraction =
      conversion === "g" && !alternate ? padded.slice(point).replace(/0+$/, "") : padded.slice(point);
    return padded.slice(0, point) + (fraction !== "" || alternate ? "." : "") + fraction;
  };
  if (conversion === "f") return pointed(scaled(value, precision), precision);

  const places = conversion === "g" ? Math.max(precision - 1, 0) : precision;
  let exponent = value === 0 ? 0 : Number(value.toExponential(100).split("e")[1]);
  if (scaled(value, places - exponent).length > places + 1) exponent++;
  const digits = scaled(value, places - exponent);
  if (conversion === "g" && exponent >= -4 && exponent <= places) return pointed(digits, places - exponent);
  return `${pointed(digits, places)}e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
}

/** The digits of `value` times 10 to the `power`, rounded to a whole number, with a tie going to the even one. */
function scaled(value: number, power: number): string {
  let [whole, denominator] = [value, 1n];
  for (; !Number.isInteger(whole); whole *= 2) denominator *= 2n;
  const numerator = BigInt(whole) * 10n ** BigInt(Math.max(power, 0));
  denominator *= 10n ** BigInt(Math.max(-power, 0));
  const [quotient, twiceRest] = [numerator / denominator, 2n * (numerator % denominator)];
  const roundsUp = twiceRest > denominator || (twiceRest === denominator && quotient % 2n === 1n);
  return String(roundsUp ? quotient + 1n : quotient);
}
