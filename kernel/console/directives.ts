// Cuts a printf format into its pieces.

/** `%`, flags, a width, a precision and a letter. A `*` stands for a number among the arguments. */
export interface Directive {
  readonly left: boolean;
  readonly zero: boolean;
  readonly width: number | "*";
  readonly precision: number | "*";
  readonly letter: string;
}

/** Plain text, or a directive. */
type Piece = string | Directive;

/** `%%`, or else a directive, whose letter is missing if the format ends first. */
const DIRECTIVE = /%%|%(-?)(0?)(\*|\d*)(?:\.(\*|\d*))?(.?)/gs;

/** A program uses a few formats over and over, so the latest short ones are remembered. */
const known = new Map<string, readonly Piece[]>();
const MOST_KNOWN = 256;
const LONGEST_KNOWN = 256;

export function piecesOf(template: string): readonly Piece[] {
  let pieces = known.get(template);
  if (pieces) return pieces;
  pieces = cut(template);
  if (known.size === MOST_KNOWN) known.clear();
  if (template.length <= LONGEST_KNOWN) known.set(template, pieces);
  return pieces;
}

function cut(template: string): Piece[] {
  const pieces: Piece[] = [];
  let copied = 0;
  for (const match of template.matchAll(DIRECTIVE)) {
    const [whole, left, zero, width, precision, letter] = match;
    pieces.push(
      template.slice(copied, match.index),
      letter
        ? { left: left !== "", zero: zero !== "", width: amount(width), precision: amount(precision), letter }
        : "%",
    );
    copied = match.index + whole.length;
  }
  pieces.push(template.slice(copied));
  return pieces;
}

function amount(text: string | undefined): number | "*" {
  return text === "*" ? text : Number(text ?? 0);
}
