// The x87's formats in memory, to and from doubles. A value comes and goes as doublewords, lowest first.
// Each encoder returns the same array, which is good until the next call.
// Translated code calls these through `runtime`, by names that instructions/x87.ts puts together.

const words = new Int32Array(4);
const single = new Float32Array(words.buffer);
const double = new Float64Array(words.buffer);

const TWO_32 = 2 ** 32;
const EXTENDED_BIAS = 16383;
const EXTENDED_SPECIAL = 0x7fff;
const EXTENDED_SIGN = 0x8000;
const INTEGER_BIT = 1 << 31;
const QUIET_BIT = 1 << 30;
const DOUBLE_BIAS = 1023;

export function decodeFloat32(bits: number): number {
  words[0] = bits;
  return single[0];
}

export function encodeFloat32(value: number): Int32Array {
  single[0] = value;
  return words;
}

export function decodeFloat64(low: number, high: number): number {
  words[0] = low;
  words[1] = high;
  return double[0];
}

export function encodeFloat64(value: number): Int32Array {
  double[0] = value;
  return words;
}

/** Rounds the 64 bits of the significand to a double's 53. */
export function decodeFloat80(low: number, high: number, signAndExponent: number): number {
  const sign = signAndExponent & EXTENDED_SIGN ? -1 : 1;
  const exponent = signAndExponent & EXTENDED_SPECIAL;
  if (exponent === EXTENDED_SPECIAL) return ((high << 1) | low) === 0 ? sign * Infinity : Number.NaN;
  const significand = ((high >>> 0) * TWO_32 + (low >>> 0)) / 2 ** 63;
  if (significand === 0) return sign * 0;
  // In two halves, since the whole power of two may be out of range when the product is not.
  const power = exponent - EXTENDED_BIAS;
  return sign * significand * 2 ** (power >> 1) * 2 ** (power - (power >> 1));
}

export function encodeFloat80(value: number): Int32Array {
  // Scaling makes a subnormal double normal, as it is in the wider format.
  const scale = Math.abs(value) < 2 ** (1 - DOUBLE_BIAS) ? 64 : 0;
  double[0] = value * 2 ** scale;
  const [low, high] = words;
  const exponent = ((high >>> 20) & 0x7ff) - DOUBLE_BIAS - scale + EXTENDED_BIAS;
  words[0] = low << 11;
  words[1] =
    value === 0 ? 0 : INTEGER_BIT | (Number.isNaN(value) ? QUIET_BIT : 0) | (high << 11) | (low >>> 21);
  words[2] =
    (high < 0 ? EXTENDED_SIGN : 0) | (value === 0 ? 0 : Number.isFinite(value) ? exponent : EXTENDED_SPECIAL);
  return words;
}

export function decodeInteger64(low: number, high: number): number {
  return high * TWO_32 + (low >>> 0);
}

/** Takes a whole number. One that does not fit in `size` bytes becomes the most negative that does. */
export function encodeInteger(value: number, size: number): Int32Array {
  const limit = size === 8 ? 2 ** 63 : size === 4 ? 2 ** 31 : 2 ** 15;
  const stored = value >= -limit && value < limit ? value : -limit;
  words[0] = stored;
  words[1] = Math.floor(stored / TWO_32);
  return words;
}
