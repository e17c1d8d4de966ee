// The shadow of one word, and what each kind of operation makes of the shadows of its operands.
//
//   bits 0 to 3    the bytes of the word that were never set
//   bits 4 to 7    if bits 0 to 3 are zero, the bytes that are not part of the pointer; otherwise bit 4 is PARTLY
//   bits 8 to 31   an identity: of what the word points into, or of where its unset bytes came from
//
// Wherever the truth cannot be kept, a rule errs towards "set" and "no identity", which accuse no one.

export type ShadowWord = number;
/** A number that stands for one allocation or variable. 0 is none. */
export type Identity = number;

/** A value that is set, and no known pointer. */
export const PLAIN = 0;
export const UNSET = 0xf;
/** Some bits of an unset byte are set, as after a write to a bit-field. Which ones is not recorded. */
export const PARTLY = 0x10;
export const IDENTITY_SHIFT = 8;
/** A pointer that can be checked has none of these bits. */
export const FLAGS = (1 << IDENTITY_SHIFT) - 1;
/** The distance between two allocations, or the like. Added to a pointer, it leads out of that pointer's own. */
export const DOUBT = 1 << IDENTITY_SHIFT;
export const FIRST_IDENTITY = 2;
/** The bits for the bytes of a word that are not part of its pointer, as while that is copied byte by byte. */
export const FOREIGN_SHIFT = 4;
export const FOREIGN = UNSET << FOREIGN_SHIFT;

export function pointerTo(identity: Identity): ShadowWord {
  return identity << IDENTITY_SHIFT;
}

/** `bytes` has a bit for each byte of the word. */
export function unsetFrom(origin: Identity, bytes: number = UNSET): ShadowWord {
  return (origin << IDENTITY_SHIFT) | bytes;
}

export function identityIn(shadow: ShadowWord): Identity {
  return shadow >>> IDENTITY_SHIFT;
}

export function isPointer(shadow: ShadowWord): boolean {
  return (shadow & FLAGS) === 0 && shadow > DOUBT;
}

/** Whether a value has unset bits whatever its width, and not just in upper bytes that may go unused. */
export function isUnset(shadow: ShadowWord): boolean {
  return (shadow & 1) !== 0;
}

/** The same, and no part of its lowest byte is a bit-field that has been set. */
export function isSurelyUnset(shadow: ShadowWord): boolean {
  return (shadow & (PARTLY | 1)) === 1;
}

function isDoubt(shadow: ShadowWord): boolean {
  return (shadow & ~FOREIGN) === DOUBT;
}

function isPiece(shadow: ShadowWord): boolean {
  return (shadow & UNSET) === 0 && (shadow & FOREIGN) !== 0 && !isDoubt(shadow);
}

/** The shadow of `size` bytes of a word, from byte `lane` up. A piece of a pointer remembers its lanes. */
export function extract(word: ShadowWord, lane: number, size: number): ShadowWord {
  const lanes = ((1 << size) - 1) << lane;
  if ((word & UNSET) !== 0) return (word & lanes) === 0 ? PLAIN : (word & ~UNSET) | ((word & lanes) >> lane);
  if (word === PLAIN || (word & (lanes << FOREIGN_SHIFT)) !== 0) return PLAIN;
  return isDoubt(word) ? DOUBT : word | (FOREIGN ^ (lanes << FOREIGN_SHIFT));
}

/** As `extract`, from a register, which may hold a piece that was loaded from any lane. */
export function narrow(register: ShadowWord, lane: number, size: number): ShadowWord {
  return lane === 0 && isPiece(register) ? register : extract(register, lane, size);
}

/** The shadow of a word after a narrow store into it. A pointer that is copied byte by byte becomes whole again. */
export function insert(word: ShadowWord, value: ShadowWord, lane: number, size: number): ShadowWord {
  const lanes = ((1 << size) - 1) << lane;
  const stillUnset = word & UNSET & ~lanes;
  if (value !== PLAIN) {
    const unset = ((value & UNSET) << lane) & lanes;
    if (unset !== 0) return (value & ~UNSET) | unset | (stillUnset && stillUnset | (word & PARTLY));
    const others = FOREIGN ^ (lanes << FOREIGN_SHIFT);
    if (isDoubt(value) || (value & FLAGS) === others)
      return (value & ~FLAGS) | ((word & ~FOREIGN) === (value & ~FLAGS) ? word & others : others);
  }
  if (stillUnset !== 0) return word & ~lanes;
  if ((word & UNSET) !== 0 || word === PLAIN) return PLAIN;
  const rest = word | (lanes << FOREIGN_SHIFT);
  return (rest & FOREIGN) === FOREIGN ? PLAIN : rest;
}

/** The one that is unset, if either is. */
function either(a: ShadowWord, b: ShadowWord): ShadowWord {
  return (a & UNSET) !== 0 ? a : b;
}

export function add(a: ShadowWord, b: ShadowWord): ShadowWord {
  if (a === PLAIN || b === PLAIN) return a | b;
  if (((a | b) & UNSET) !== 0) return either(a, b);
  return isPiece(a) ? b : isPiece(b) ? a : DOUBT;
}

export function subtract(a: ShadowWord, b: ShadowWord): ShadowWord {
  if (((a | b) & UNSET) !== 0) return either(a, b);
  if (b === PLAIN || isPiece(b)) return a;
  return a === b && isPointer(a) ? PLAIN : DOUBT;
}

/** For any other arithmetic. Its result is no pointer. */
export function mix(a: ShadowWord, b: ShadowWord): ShadowWord {
  if (isUnset(a)) return a;
  if (isUnset(b)) return b;
  return isDoubt(a) || isDoubt(b) ? DOUBT : PLAIN;
}

/** For the byte that `setcc` makes of the flags. */
export function decided(flags: ShadowWord): ShadowWord {
  return isSurelyUnset(flags) ? (flags & ~UNSET) | 1 : PLAIN;
}

/** `a` and `b` are the shadows of the values `x` and `y`. A mask that aligns a pointer leaves it a pointer. */
export function and(a: ShadowWord, b: ShadowWord, x: number, y: number): ShadowWord {
  if (((a | b) & UNSET) !== 0) return masked(a, b, x, y);
  if (b === PLAIN && y >> 16 === -1) return a;
  return a === PLAIN && x >> 16 === -1 ? b : mix(a, b);
}

/** A pointer stays a pointer when a tag is put in its low 12 bits. */
export function or(a: ShadowWord, b: ShadowWord, x: number, y: number): ShadowWord {
  if (((a | b) & UNSET) !== 0) return masked(a, b, ~x, ~y);
  if (b === PLAIN && y >>> 12 === 0) return a;
  return a === PLAIN && x >>> 12 === 0 ? b : mix(a, b);
}

/** A shift by `count` bits, to the right if it is negative. */
export function shift(shadow: ShadowWord, count: number, size: number): ShadowWord {
  if ((shadow & UNSET) === 0) return mix(shadow, PLAIN);
  if ((shadow & PARTLY) !== 0) return PLAIN;
  const bits = count < 0 ? unsetBits(shadow) >>> -count : unsetBits(shadow) << count;
  return withUnsetBits(shadow, bits & (-1 >>> (32 - 8 * size)));
}

/** An unset bit gets through where the other operand lets it: `x` and `y` have a 1 there. */
function masked(a: ShadowWord, b: ShadowWord, x: number, y: number): ShadowWord {
  if ((a & UNSET && a & PARTLY) || (b & UNSET && b & PARTLY)) return PLAIN;
  const [first, second] = [unsetBits(a), unsetBits(b)];
  return withUnsetBits(either(a, b), (first & (second | y)) | (second & x));
}

/** The first product moves bit n to bit 8n, and the second fills each such byte. */
function unsetBits(shadow: ShadowWord): number {
  return Math.imul(Math.imul(shadow & UNSET, 0x204081) & 0x01010101, 0xff);
}

function withUnsetBits(origin: ShadowWord, bits: number): ShadowWord {
  let flags = 0;
  for (let lane = 0; lane < 4; lane++) {
    const byte = (bits >>> (8 * lane)) & 0xff;
    if (byte !== 0) flags |= (1 << lane) | (byte === 0xff ? 0 : PARTLY);
  }
  return flags === 0 ? PLAIN : (origin & ~FLAGS) | flags;
}

/** Those that translated code calls, as `rules.name`. */
export const rules = { extract, narrow, insert, add, subtract, mix, decided, and, or, shift };
