// Chooses the reader for a text, from its first lines.
import { UsageError } from "../../base/usage-error.ts";
import { CsvReader } from "./csv-reader.ts";
import { checkIsList, detectList, detectRows } from "./detect-layout.ts";
import { detectNotation, notationNamed, notationOfPages } from "./detect-notation.ts";
import { detectTable } from "./detect-table.ts";
import type { FormatName } from "./format-names.ts";
import { isLackeyLine, LackeyReader } from "./lackey-reader.ts";
import { type LineReader, lineError, type Preamble, quoted } from "./lines.ts";
import { ListReader } from "./list-reader.ts";
import { OWN_HEADER, OWN_RECORD, OWN_VERSION, OwnReader } from "./own-reader.ts";
import type { References } from "./references.ts";
import { RowReader } from "./row-reader.ts";
import type { SampleLine } from "./sample.ts";
import { type Body, bodyOf, wholeBody } from "./titles.ts";
import { Values } from "./values.ts";
import { isOperation } from "./words.ts";

/** The values of --format and --page-size. */
export interface Choices {
  readonly format: FormatName | undefined;
  readonly pageSize: number | undefined;
}

interface Request extends Choices {
  readonly out: References;
  readonly notes: string[];
}

interface TextFormat {
  readonly format: FormatName;
  readonly reader: LineReader;
  readonly preamble: Preamble;
  /** Absent in our own format, where a page has an address space. */
  readonly values?: Values;
}

export function detectText(sample: readonly SampleLine[], request: Request): TextFormat {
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

function tableFormat(sample: readonly SampleLine[], { format, out, notes }: Request): TextFormat | undefined {
  const table = detectTable(sample, format, notes);
  if (!table) return undefined;
  const values = new Values(table.notation, out);
  return {
    format: "csv",
    reader: new CsvReader(values, table.columns, notes),
    preamble: { lines: table.headerLine, label: 0, header: table.headerLine },
    values,
  };
}

function plainFormat(sample: readonly SampleLine[], { format, pageSize, out, notes }: Request): TextFormat {
  const body = format === "names" ? wholeBody(sample) : bodyOf(sample, notes);
  const { lines, preamble } = body;
  const words = lines.flatMap((line) => line.words);
  const notation =
    notationNamed(format) ?? (format ? notationOfPages(words) : detectNotation(words, pageSize));
  const values = new Values(notation, out);
  const name = notationNamed(notation) ?? "pages";

  const rows = values.areAddresses ? detectRows(lines) : undefined;
  if (rows) return { format: name, reader: new RowReader(values, rows, notes), preamble, values };
  if (!format) {
    if (notation === "names") checkIsNotProse(body, notes);
    checkIsList(body, notation);
  }
  if (lines.length > 1 && lines[0].words.length === 1 && lines[lines.length - 1].words.length > 2)
    notes.push(
      `took ${quoted(lines[0].text)} on line ${lines[0].number} for a reference; if it is a count or a title, put # before it`,
    );
  const style = detectList(lines, notation, format !== undefined, notes);
  return { format: name, reader: new ListReader(values, style), preamble, values };
}

/** Any text is a list of words. It is a trace if a word repeats, and they are on one line or one to a line. */
function checkIsNotProse({ lines }: Body, notes: string[]): void {
  const namesOn = ({ words }: SampleLine): string[] => words.filter((word) => !isOperation(word));
  const names = lines.flatMap(namesOn);
  const wordy = lines.length > 1 ? lines.find((line) => namesOn(line).length > 1) : undefined;
  if (wordy || new Set(names).size === names.length) {
    const { number, raw } = wordy ?? lines[0];
    throw lineError(
      number,
      raw,
      "these are not page numbers, letters or addresses; --format names takes every word for a page",
    );
  }
  notes.push(`took every word for a page, from ${quoted(names[0])} on`);
}
