// Chooses the reader for a text, from its first lines.
import { UsageError } from "../../base/usage-error.ts";
import type { Choices } from "./choices.ts";
import { countLines, countsDoubt, totalDoubt } from "./detect-counts.ts";
import { runTogetherDoubt } from "./detect-list.ts";
import { notationNamed } from "./detect-notation.ts";
import { detectPlain } from "./detect-plain.ts";
import { detectTable, layoutOfTable } from "./detect-table.ts";
import { Ambiguous, type Doubt } from "./doubts.ts";
import type { FormatName } from "./format-names.ts";
import { DINERO, givenLayout } from "./given-layout.ts";
import { isLackeyLine, LackeyReader } from "./lackey-reader.ts";
import type { Layout } from "./layout.ts";
import { type LineReader, lineError, type Preamble } from "./lines.ts";
import { ListReader } from "./list-reader.ts";
import { OWN_HEADER, OWN_RECORD, OWN_VERSION, OwnReader } from "./own-reader.ts";
import type { References } from "./references.ts";
import { RowReader } from "./row-reader.ts";
import type { Runs } from "./runs.ts";
import type { SampleLine } from "./sample.ts";
import { bodyOf, isPhrase, isTitle, wholeBody } from "./titles.ts";
import { Values } from "./values.ts";
import { charactersOf, isDashed, isOperation, wordsBetweenDashes, wordsOf } from "./words.ts";

interface Request extends Choices {
  readonly out: References;
  readonly notes: string[];
  readonly doubts: Doubt[];
}

export interface TextFormat {
  readonly format: FormatName;
  readonly reader: LineReader;
  readonly preamble: Preamble;
  /** Absent in our own format, where a page has an address space. */
  readonly values?: Values;
  /** Present if the trace is read as rows. */
  readonly layout?: Layout;
  readonly runs?: Runs;
  /** The doubt that only the number of references can raise. */
  readonly doubtOfTotal?: (references: number) => Doubt | undefined;
}

export function detectText(sample: readonly SampleLine[], request: Request): TextFormat {
  if (request.format === "characters") return charactersFormat(sample, request);
  if (request.format === "din" || request.columns) return givenFormat(sample, request);
  return (
    ownFormat(sample, request) ??
    lackeyFormat(sample, request) ??
    tableFormat(sample, request) ??
    plainFormat(sample, request)
  );
}

function ownFormat(sample: readonly SampleLine[], { format, out, notes }: Request): TextFormat | undefined {
  const header = sample.slice(0, 20).find(({ raw }) => OWN_HEADER.test(raw));
  // Without its header, as `tail` leaves it, it must not pass for addresses with a third field.
  const isHeadless =
    sample.length > 0 &&
    sample.every(({ text, words }) => words.length === 0 || (OWN_RECORD.test(text) && words[1].length < 5));
  if (
    format ? format !== "xinu-mem" : !header && !(isHeadless && sample.some(({ words }) => words.length > 0))
  )
    return undefined;
  const version = Number(OWN_HEADER.exec(header?.raw ?? "")?.[1] ?? OWN_VERSION);
  if (version !== OWN_VERSION)
    throw new UsageError(
      `it is a xinu-mem trace of version ${version}, and this xinu-mem reads version ${OWN_VERSION}: use the one that wrote it`,
    );
  const { preamble } = bodyOf(sample, notes);
  return {
    format: "xinu-mem",
    reader: new OwnReader(out),
    preamble: { ...preamble, header: header?.number },
  };
}

function lackeyFormat(
  sample: readonly SampleLine[],
  { format, out, notes }: Request,
): TextFormat | undefined {
  const hasMessage = (pattern: RegExp): boolean => sample.some(({ raw }) => pattern.test(raw));
  const hasBanner = hasMessage(/^==.*== (?:Lackey|Using Valgrind)/);
  const isMostlyLackey =
    sample.filter(({ text }) => isLackeyLine(text)).length * 2 >
    sample.filter(({ words }) => words.length > 0).length;
  if (format ? format !== "lackey" : !hasBanner && !isMostlyLackey) return undefined;
  // Valgrind gives the parent's PID in a log file of its own, and with -v, which also writes `--pid--` lines.
  const mayHoldOutput = hasBanner && (!hasMessage(/^==.*== Parent PID:/) || hasMessage(/^--\d+--/));
  const values = new Values("addresses", out);
  const { preamble } = mayHoldOutput
    ? wholeBody(sample)
    : bodyOf(sample.filter(({ raw }) => !/^(?:==|SB )/.test(raw)).slice(0, 30), notes);
  const first = sample.find(({ raw }) => /^(?:==\d|SB )/.test(raw))?.number ?? Number.POSITIVE_INFINITY;
  return {
    format: "lackey",
    reader: new LackeyReader(values, mayHoldOutput, notes),
    preamble: { lines: Math.min(preamble.lines, first - 1), label: 0 },
    values,
  };
}

function rowFormat(layout: Layout, preamble: Preamble, { format, out, notes }: Request): TextFormat {
  const values = new Values(layout.notation, out);
  const reader = new RowReader(values, layout, notes);
  const name =
    format === "din" ? format : layout.delimiter ? "csv" : (notationNamed(layout.notation) ?? "pages");
  return { format: name, reader, preamble, values, layout, runs: reader.runs };
}

function givenFormat(sample: readonly SampleLine[], request: Request): TextFormat {
  const { columns, format, skipLines, notes, doubts } = request;
  const table = detectTable(sample, notes);
  if (table && columns) {
    const preamble = { lines: table.headerLine, label: 0, header: table.headerLine };
    return rowFormat(givenLayout(columns, [], table, format, notes), preamble, request);
  }
  // Rows that are full of words look like titles, and then no line can be taken for one.
  const isWordy = sample.slice(sample.length >> 1).some((line) => line.words.length > 0 && isTitle(line));
  const { lines, preamble } = isWordy ? wholeBody(sample) : bodyOf(sample, notes);
  const layout = columns ? givenLayout(columns, lines, undefined, format, notes) : DINERO;
  const text = rowFormat(layout, preamble, request);
  if (skipLines !== undefined) return text;
  const counts = lines.slice(0, countLines(lines));
  if (counts.length > 0) doubts.push(countsDoubt(counts));
  if (counts.length > 0 || layout.columns.includes("count")) return text;
  return { ...text, doubtOfTotal: (total) => totalDoubt(lines, total, () => 1) };
}

function tableFormat(sample: readonly SampleLine[], request: Request): TextFormat | undefined {
  const table = detectTable(sample, request.notes);
  if (table) {
    const preamble = { lines: table.headerLine, label: 0, header: table.headerLine };
    return rowFormat(layoutOfTable(table, request, request.notes), preamble, request);
  }
  const first = sample.find(({ words, raw }) => words.length > 0 && !/^"?sep=/i.test(raw));
  if (request.format !== "csv" || !first) return undefined;
  throw lineError(
    first.number,
    first.raw,
    'a header must name a "page" or an "address" column, unless --columns does',
  );
}

function charactersFormat(
  sample: readonly SampleLine[],
  { out, notes, doubts, skipLines }: Request,
): TextFormat {
  const { lines, preamble } = bodyOf(sample, notes, isPhrase);
  const counts = skipLines === undefined ? countLines(lines) : 0;
  if (counts > 0) doubts.push(countsDoubt(lines.slice(0, counts)));
  const values = new Values("names", out);
  const reader = new ListReader(values, { operations: "none", allLetters: false }, charactersOf);
  return { format: "characters", reader, preamble, values };
}

function plainFormat(sample: readonly SampleLine[], request: Request): TextFormat {
  const { format, skipLines, out, notes, doubts } = request;
  const body = format === "names" ? wholeBody(sample) : bodyOf(sample, notes);
  const { lines, preamble } = body;
  // Letters that are run together look like a word, so the titles before them are still among the lines.
  const afterTitles = !format && lines.every(isTitle) && runTogetherDoubt(bodyOf(sample, [], isPhrase).lines);
  if (afterTitles) throw new Ambiguous(afterTitles);
  const plain = detectPlain(body, request, notes, doubts);
  if ("columns" in plain) return rowFormat(plain, preamble, request);

  const values = new Values(plain.notation, out);
  const hasDashes = plain.notation !== "names" && lines.slice(0, 5).some(({ text }) => isDashed(text));
  const isSettled = skipLines !== undefined || doubts.length > 0 || format === "names";
  const referencesOn = ({ words }: SampleLine): number => words.filter((word) => !isOperation(word)).length;
  const doubtOfTotal = (total: number): Doubt | undefined =>
    isSettled ? undefined : totalDoubt(lines, total, referencesOn);
  const reader = new ListReader(values, plain.style, hasDashes ? wordsBetweenDashes : wordsOf);
  return { format: notationNamed(plain.notation) ?? "pages", reader, preamble, values, doubtOfTotal };
}
