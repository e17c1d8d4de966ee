import { decodeText } from "../base/files/text.ts";

const CONTEXT = 2;
const MOST_SHOWN = 40;
const WIDEST = 160;
/** Lines are aligned only this far past the first difference, which is far more than is shown. */
const HORIZON = 1000;

interface Edit {
  readonly mark: " " | "-" | "+";
  /** In the expected output, or for "+" in the actual. */
  readonly line: number;
  readonly text: string;
}

/** Leaves out what editors change unasked: the encoding, line ends, and blanks that end a line or the file. */
function linesOf(bytes: Buffer): string[] {
  const text = decodeText(bytes).trimEnd();
  return text === "" ? [] : text.split(/\r*\n|\r/).map((line) => line.trimEnd());
}

/** The lines that differ, with a few around them. Nothing, if the outputs match. */
export function diff(expectedBytes: Buffer, actualBytes: Buffer): string | undefined {
  const expected = linesOf(expectedBytes);
  const actual = linesOf(actualBytes);
  let first = 0;
  while (first < expected.length && expected[first] === actual[first]) first++;
  if (first === expected.length && first === actual.length) return undefined;

  const start = Math.max(first - CONTEXT, 0);
  const edits = align(expected.slice(start, start + HORIZON), actual.slice(start, start + HORIZON), start);
  const isShown = (index: number): boolean =>
    edits.slice(Math.max(index - CONTEXT, 0), index + CONTEXT + 1).some(({ mark }) => mark !== " ");
  const from = firstColumn(expected[first] ?? "", actual[first] ?? "");
  const rows = edits.flatMap(({ mark, line, text }, index) => {
    if (!isShown(index)) return isShown(index - 1) && index > 0 ? ["  ..."] : [];
    return [`${mark} ${String(line).padStart(4)} | ${clip(text, line === first + 1 ? from : 0)}`.trimEnd()];
  });
  const rest = rows.length > MOST_SHOWN ? ["  and more, not shown"] : [];
  return ["- expected, + actual", ...rows.slice(0, MOST_SHOWN), ...rest].join("\n");
}

/** Keeps a longest common subsequence. `skipped` lines came before both. */
function align(expected: readonly string[], actual: readonly string[], skipped: number): Edit[] {
  const common = Array.from({ length: expected.length + 1 }, () => new Uint16Array(actual.length + 1));
  for (let e = expected.length - 1; e >= 0; e--)
    for (let a = actual.length - 1; a >= 0; a--)
      common[e][a] =
        expected[e] === actual[a] ? common[e + 1][a + 1] + 1 : Math.max(common[e + 1][a], common[e][a + 1]);

  const edits: Edit[] = [];
  for (let e = 0, a = 0; e < expected.length || a < actual.length; ) {
    if (expected[e] === actual[a]) {
      edits.push({ mark: " ", text: expected[e++], line: skipped + e });
      a++;
    } else if (a === actual.length || (e < expected.length && common[e + 1][a] >= common[e][a + 1])) {
      edits.push({ mark: "-", text: expected[e++], line: skipped + e });
    } else {
      edits.push({ mark: "+", text: actual[a++], line: skipped + a });
    }
  }
  return edits;
}

/** Where to start showing two lines, so that their first difference is in view. */
function firstColumn(expected: string, actual: string): number {
  let column = 0;
  while (column < expected.length && expected[column] === actual[column]) column++;
  return column < WIDEST ? 0 : column - WIDEST / 2;
}

function clip(text: string, from: number): string {
  return `${from > 0 ? "..." : ""}${text.slice(from, from + WIDEST)}${text.length > from + WIDEST ? "..." : ""}`;
}
