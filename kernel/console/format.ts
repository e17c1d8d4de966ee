// Xinu's printf formats, quirks included: a program must print here just what it prints there.
import type { Blocking } from "../include/types.ts";
import { piecesOf } from "./directives.ts";
import { roughFloat } from "./rough-float.ts";

/** The arguments after the format. Reading one may take a page fault. */
export interface Varargs {
  /** The next argument, as a signed word. */
  word(): Blocking<number>;
  double(): Blocking<number>;
  /** At most `most` bytes of the next argument, or undefined if it is NULL. */
  string(most: number): Blocking<string | undefined>;
}

/** kprintf has a formatter of its own, which knows a few more letters than that of the printf family. */
type Dialect = "kprintf" | "printf";

/** A width or precision above this is ignored. */
const WIDEST = 80;
const RADIXES = new Map(Object.entries({ d: 10, u: 10, o: 8, x: 16, X: 16, b: 2 }));
const INT_MIN = -0x80000000;

interface Field {
  readonly text: string;
  readonly negative: boolean;
}

export function* format(template: string, args: Varargs, dialect: Dialect): Blocking<string> {
  let result = "";
  // Xinu converts each number in one buffer. After an unknown letter it prints that buffer again.
  let buffer = "";

  for (const piece of piecesOf(template)) {
    if (typeof piece === "string") {
      result += piece;
      continue;
    }
    const { letter, left, zero } = piece;
    const width = unlessTooWide(piece.width === "*" ? yield* args.word() : piece.width);
    const most = unlessTooWide(piece.precision === "*" ? yield* args.word() : piece.precision);
    let field: Field | undefined;
    if (letter === "s") field = plain((yield* args.string(most || Infinity)) ?? "(null)");
    else if (letter === "c" || RADIXES.has(letter)) field = convertWord(letter, yield* args.word(), dialect);
    else if (dialect === "kprintf") field = yield* convertPair(letter, args);
    if (field && letter !== "s") buffer = field.text;
    if (!field) result += letter;

    const { text, negative } = field ?? plain(buffer);
    const cut = most > 0 && (!field || "sdf".includes(letter)) ? text.slice(0, most) : text;
    const fill = zero && !"sc".includes(letter) ? "0" : " ";
    result += justify(negative ? "-" : "", cut, width, fill, left);
  }
  return result;
}

function unlessTooWide(amount: number): number {
  return amount >= 0 && amount <= WIDEST ? amount : 0;
}

function plain(text: string): Field {
  return { text, negative: false };
}

function convertWord(letter: string, word: number, dialect: Dialect): Field {
  if (letter === "c") return plain((word & 0xff) === 0 ? "" : String.fromCharCode(word & 0xff));
  if (letter !== "d") return plain(unsigned(word, RADIXES.get(letter) as number, letter === "X"));
  // printf negates the number first, which this one survives: its digits come out below "0".
  if (word === INT_MIN && dialect === "printf") return { text: "./,),(-*,(", negative: true };
  return { text: String(Math.abs(word)), negative: word < 0 };
}

/** The letters that take two words. Returns undefined, and takes no argument, if the letter is unknown. */
function* convertPair(letter: string, args: Varargs): Blocking<Field | undefined> {
  if (letter === "f") {
    const value = yield* args.double();
    return { text: roughFloat(Math.abs(value)), negative: value < 0 };
  }
  if (letter === "h" || letter === "H") {
    // Two words as one number. The second shows only if the first has all eight digits.
    const high = unsigned(yield* args.word(), 16, letter === "H");
    const low = unsigned(yield* args.word(), 16, letter === "H");
    return plain(high.length === 8 ? high + low : high);
  }
  return undefined;
}

function unsigned(word: number, radix: number, upperCase: boolean): string {
  const digits = (word >>> 0).toString(radix);
  return upperCase ? digits.toUpperCase() : digits;
}

function justify(sign: string, text: string, width: number, fill: string, left: boolean): string {
  if (width <= sign.length + text.length) return sign + text;
  const padding = fill.repeat(width - sign.length - text.length);
  if (left) return sign + text + padding;
  return fill === "0" ? sign + padding + text : padding + sign + text;
}
