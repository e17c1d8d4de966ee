import { diffArrays } from "diff";
import { decodeText } from "../base/files/text.ts";

/** How many unchanged lines are shown on each side of a change. */
const CONTEXT = 2;
const MOST_ROWS = 40;
const MOST_COLUMNS = 160;
/**
 * Only this many lines are aligned, from the first difference on. That bounds the time, and is far more than is
 * shown.
 */
const MOST_ALIGNED = 1000;

const BLANKS: Readonly<Record<string, string>> = {
  " ": "a space",
  "\t": "a tab",
  "\u00a0": "a no-break space",
};

interface Edit {
  readonly mark: " " | "-" | "+";
  /** The number of the line in the expected output or, if it was added, in the actual output. */
  readonly line: number;
  readonly text: string;
}

/** Leaves out what editors change unasked: the encoding, line ends, and blanks that end a line or the file. */
function linesOf(bytes: Buffer): string[] {
  const text = decodeText(bytes).trimEnd();
  return text === "" ? [] : text.split(/\r*\n|\r/).map((line) => line.trimEnd());
}

/** Shows the lines that differ, with a few around them. Returns nothing if the outputs match. */
export function diff(expectedBytes: Buffer, actualBytes: Buffer): string | undefined {
  const expected = linesOf(expectedBytes);
  const actual = linesOf(actualBytes);
  let first = 0;
  while (first < expected.length && expected[first] === actual[first]) first++;
  if (first === expected.length && first === actual.length) return undefined;

  const start = Math.max(first - CONTEXT, 0);
  const edits = align(
    expected.slice(start, start + MOST_ALIGNED),
    actual.slice(start, start + MOST_ALIGNED),
    start,
  );
  const isShown = (index: number): boolean =>
    edits.slice(Math.max(index - CONTEXT, 0), index + CONTEXT + 1).some(({ mark }) => mark !== " ");
  const from = firstColumn(expected[first] ?? "", actual[first] ?? "");
  const rows = edits.flatMap(({ mark, line, text }, index) => {
    if (!isShown(index)) return isShown(index - 1) && index > 0 ? ["  ..."] : [];
    return [`${mark} ${String(line).padStart(4)} | ${clip(text, line === first + 1 ? from : 0)}`.trimEnd()];
  });
  const rest = rows.length > MOST_ROWS ? ["  and more, not shown"] : [];
  const hidden = hiddenDifference(expected[first] ?? "", actual[first] ?? "");
  const note = hidden ? [`  line ${first + 1} ${hidden}`] : [];
  return ["- expected, + actual", ...rows.slice(0, MOST_ROWS), ...rest, ...note].join("\n");
}

/** Names the first character in which two lines differ, if either is one that the eye can miss or mistake. */
function hiddenDifference(expected: string, actual: string): string | undefined {
  const [wanted, got] = [[...expected], [...actual]];
  let column = 0;
  while (column < wanted.length && wanted[column] === got[column]) column++;
  const isPlain = (character = "."): boolean => /[!-~]/.test(character);
  const differsInBlanks = expected.replace(/\s/g, "") === actual.replace(/\s/g, "");
  const isSubtle = (character = "."): boolean =>
    !isPlain(character) && (character !== " " || differsInBlanks);
  if (expected === "" || actual === "" || !(isSubtle(wanted[column]) || isSubtle(got[column])))
    return undefined;
  return `has ${nameOf(got[column])} in column ${column + 1}, where ${nameOf(wanted[column])} is expected`;
}

function nameOf(character: string | undefined): string {
  if (character === undefined) return "no more";
  const code = `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;
  const name =
    BLANKS[character] ??
    (/[\p{L}\p{N}\p{P}\p{S}]/u.test(character) ? `"${character}"` : "an invisible character");
  return `${name} (${code})`;
}

/** Marks each line as kept, removed or added. `skipped` is how many lines came before both lists. */
function align(expected: string[], actual: string[], skipped: number): Edit[] {
  let expectedLine = skipped;
  let actualLine = skipped;
  return diffArrays(expected, actual).flatMap(({ added, removed, value }) =>
    value.map((text): Edit => {
      if (!removed) actualLine++;
      if (added) return { mark: "+", text, line: actualLine };
      return { mark: removed ? "-" : " ", text, line: ++expectedLine };
    }),
  );
}

/** Where to start showing two lines, so that their first difference is in view. */
function firstColumn(expected: string, actual: string): number {
  let column = 0;
  while (column < expected.length && expected[column] === actual[column]) column++;
  return column < MOST_COLUMNS ? 0 : column - MOST_COLUMNS / 2;
}

function clip(text: string, from: number): string {
  return `${from > 0 ? "..." : ""}${text.slice(from, from + MOST_COLUMNS)}${text.length > from + MOST_COLUMNS ? "..." : ""}`;
}
