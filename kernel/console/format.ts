// Xinu's printf formats, quirks included: a program must print here just what it prints there.
import type { Blocking } from "../types.ts";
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

/** `%%`, or else `%`, flags, width, precision and a letter, which is missing if the format ends first. */
const DIRECTIVE = /%%|%(-?)(0?)(\*|\d*)(?:\.(\*|\d*))?(.?)/gs;
/** A width or precision above this is ignored. */
const WIDEST = 80;
const RADIXES: Readonly<Record<string, number>> = { u: 10, o: 8, x: 16, X: 16, b: 2 };
const INT_MIN = -0x80000000;

interface Field {
  readonly text: string;
  readonly negative?: boolean;
}

export function* format(template: string, args: Varargs, dialect: Dialect): Blocking<string> {
  let result = "";
  let copied = 0;
  // Xinu converts each number in one buffer. After an unknown letter it prints that buffer again.
  let buffer = "";

  for (const match of template.matchAll(DIRECTIVE)) {
    const [directive, left, zero, widthText, precisionText, letter] = match;
    result += template.slice(copied, match.index);
    copied = match.index + directive.length;
    if (!letter) {
      result += "%";
      continue;
    }

    const width = yield* amount(widthText, args);
    const most = (yield* amount(precisionText, args)) || Infinity;
    let field: Field | undefined;
    if (letter === "s") field = { text: (yield* args.string(most)) ?? "(null)" };
    else field = yield* convert(letter, args, dialect);
    if (field && letter !== "s") buffer = field.text;
    if (!field) result += letter;

    const { text, negative } = field ?? { text: buffer };
    const cut = !field || "sdf".includes(letter) ? text.slice(0, most) : text;
    const fill = zero && !"sc".includes(letter) ? "0" : " ";
    result += justify(negative ? "-" : "", cut, width, fill, left === "-");
  }
  return result + template.slice(copied);
}

function* amount(text: string | undefined, args: Varargs): Blocking<number> {
  const value = text === "*" ? yield* args.word() : Number(text ?? 0);
  return value >= 0 && value <= WIDEST ? value : 0;
}

/** Returns undefined, and takes no argument, if the letter is unknown. */
function* convert(letter: string, args: Varargs, dialect: Dialect): Blocking<Field | undefined> {
  if (letter in RADIXES) return { text: unsigned(yield* args.word(), RADIXES[letter], letter === "X") };
  if (letter === "c") return { text: String.fromCharCode((yield* args.word()) & 0xff).replace("\0", "") };
  if (letter === "d") {
    const value = yield* args.word();
    // printf negates the number first, which this one survives: its digits come out below "0".
    if (value === INT_MIN && dialect === "printf") return { text: "./,),(-*,(", negative: true };
    return { text: String(Math.abs(value)), negative: value < 0 };
  }
  if (dialect === "printf") return undefined;
  if (letter === "f") {
    const value = yield* args.double();
    return { text: roughFloat(Math.abs(value)), negative: value < 0 };
  }
  if (letter === "h" || letter === "H") {
    // Two words as one number. The second shows only if the first has all eight digits.
    const high = unsigned(yield* args.word(), 16, letter === "H");
    const low = unsigned(yield* args.word(), 16, letter === "H");
    return { text: high.length === 8 ? high + low : high };
  }
  return undefined;
}

function unsigned(word: number, radix: number, upperCase: boolean): string {
  const digits = (word >>> 0).toString(radix);
  return upperCase ? digits.toUpperCase() : digits;
}

function justify(sign: string, text: string, width: number, fill: string, left: boolean): string {
  const padding = fill.repeat(Math.max(width - sign.length - text.length, 0));
  if (left) return sign + text + padding;
  return fill === "0" ? sign + padding + text : padding + sign + text;
}
