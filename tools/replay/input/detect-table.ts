// Finds a header, and the columns that it names.
import { UsageError } from "../../base/usage-error.ts";
import { type Columns, cellsOf } from "./csv-reader.ts";
import { ambiguous, areHex, notationNamed, notationOfPages, pagesOrAddresses } from "./detect-notation.ts";
import type { FormatName } from "./format-names.ts";
import { lineError, quoted } from "./lines.ts";
import type { SampleLine } from "./sample.ts";
import { NONE } from "./scan.ts";
import { isTitle } from "./titles.ts";
import type { Notation } from "./values.ts";
import { isOperation } from "./words.ts";

export interface Table {
  readonly headerLine: number;
  readonly columns: Columns;
  readonly notation: Notation;
}

// Headings are matched in lower case, without spaces and punctuation.
const PAGE = /^(?:(?:virtual|v|referenced)?pages?(?:number|num|no|nr|id|name|referenced?)?|vpn|pg)$/;
const ADDRESS =
  /^(?:virtual|virt|v|memory|mem|logical|hex)?(?:address(?:es)?|addr)(?:hex|dec|decimal)?$|^va$/;
const OBJECT = /^(?:obj(?:ect)?(?:id)?|key|block|lbn|lba|ref(?:erence)?s?)$/;
const OPERATION = /^(?:op|operation|optype|access|accesstype|rw|readwrite)$/;
const YES_OR_NO = /^(?:is)?(?:write|store|dirty|modified)$/;
const COMPANION = /^(?:time|timestamp|step|index|pid|size|type|mode)$/;
const SEPARATOR_LINE = /^"?sep=(.)"?[,;\s]*$/i;

export function detectTable(
  sample: readonly SampleLine[],
  format: FormatName | undefined,
  notes: string[],
): Table | undefined {
  const declared = SEPARATOR_LINE.exec(sample[0]?.raw ?? "")?.[1];
  for (const [index, line] of sample.slice(0, 30).entries()) {
    const isComment = line.words.length === 0;
    const rows = sample.slice(index + 1).filter(({ words }) => words.length > 0);
    for (const delimiter of declared ? [declared] : [",", ";", "\t", "|", " "]) {
      const headings = cellsOf(isComment ? line.raw.replace(/^\s*#/, "") : line.text, delimiter) ?? [];
      if (!isHeader(headings, rows[0], delimiter, isComment)) continue;
      for (const title of sample.slice(declared ? 1 : 0, index))
        if (title.words.length > 0)
          notes.push(`skipped line ${title.number} as a title: ${quoted(title.text)}`);
      const cells = rows.map(({ raw }) => cellsOf(raw, delimiter) ?? []);
      return { headerLine: line.number, ...chooseColumns(headings, cells, delimiter, format, notes) };
    }
    if (!isComment && !isTitle(line) && !(declared && index === 0)) break;
  }
  if (format !== "csv") return undefined;
  const first = sample.find(({ words }, index) => words.length > 0 && !(declared && index === 0));
  if (!first) return undefined;
  throw lineError(first.number, first.raw, 'a header must name a "page" or an "address" column');
}

function keyOf(heading: string): string {
  return heading.toLowerCase().replace(/[^\p{L}\d]/gu, "");
}

function isHeader(
  headings: string[],
  row: SampleLine | undefined,
  delimiter: string,
  isComment: boolean,
): boolean {
  const keys = headings.map(keyOf);
  if (!keys.some((key) => PAGE.test(key) || ADDRESS.test(key) || OBJECT.test(key))) return false;
  if (keys.some((key) => /^\d+$/.test(key)) || (isComment && keys.length < 3)) return false;
  if (!row) return !isComment;
  if (keys.filter(Boolean).length === 1) return row.words.length === 1;
  // With spaces alone between its words, "Page reference string" must not pass for three headings.
  if (delimiter === " " && !keys.some((key) => COMPANION.test(key) || OPERATION.test(key))) return false;
  const count = cellsOf(row.raw, delimiter)?.length;
  return delimiter === " " || isComment ? count === keys.length : !isTitle(row) || count === keys.length;
}

function chooseColumns(
  headings: string[],
  rows: string[][],
  delimiter: string,
  format: FormatName | undefined,
  notes: string[],
): Omit<Table, "headerLine"> {
  const keys = headings.map(keyOf);
  const cellsIn = (column: number): string[] => rows.map((row) => row[column]).filter(Boolean);
  const named = (name: RegExp): number[] => keys.flatMap((key, column) => (name.test(key) ? column : []));
  const preference = format?.endsWith("addresses") ? [ADDRESS, PAGE, OBJECT] : [PAGE, ADDRESS, OBJECT];
  const [page, rival] = preference.map(named).find((columns) => columns.length > 0) ?? [];
  if (rival !== undefined)
    throw new UsageError(
      `it is ambiguous: columns ${page + 1} and ${rival + 1} could both hold the pages. Rename one`,
    );

  const holdsOperations = (column: number): boolean =>
    column !== page && cellsIn(column).filter(isOperation).length * 2 > cellsIn(column).length;
  const operation =
    [...named(OPERATION), ...keys.keys()].find(holdsOperations) ??
    named(YES_OR_NO)[0] ??
    named(OPERATION)[0] ??
    NONE;
  const ignored = headings.filter((heading, column) => heading && column !== page && column !== operation);
  if (ignored.length > 0) notes.push(`ignored these columns: ${ignored.map(quoted).join(", ")}`);

  const columns = {
    delimiter,
    count: keys.length,
    page,
    operation,
    isYesOrNo: YES_OR_NO.test(keys[operation] ?? ""),
  };
  return { columns, notation: notationNamed(format) ?? notationOfColumn(keys[page], cellsIn(page), format) };
}

function notationOfColumn(key: string, cells: string[], format: FormatName | undefined): Notation {
  if (cells.length === 0) return "numbers";
  if (format === "pages" || !ADDRESS.test(key)) {
    const isBareHex = areHex(cells) && !/^0x/i.test(cells[0]);
    if (format !== "pages" && key.startsWith("ref") && areHex(cells)) throw pagesOrAddresses(cells[0]);
    return !isBareHex && notationOfPages(cells) === "numbers" && !/^[rw]/i.test(cells[0])
      ? "numbers"
      : "names";
  }
  if (/dec(?:imal)?$/.test(key)) return "decimal-addresses";
  if (key.includes("hex") || cells.some((cell) => /^(?:0x|0\d{7}|[\da-f]*[a-f][\da-f]*$)/i.test(cell)))
    return "addresses";
  throw ambiguous(
    `the address ${quoted(cells[0])} could be hexadecimal or decimal`,
    "--format addresses (hexadecimal) or --format decimal-addresses",
  );
}
