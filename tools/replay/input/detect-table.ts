// Finds a header, and the columns that it names.
import { cellsOf, DELIMITERS } from "./cells.ts";
import type { Choices } from "./choices.ts";
import { areDecimal, areHex, notationNamed, notationOfCells, numberDoubt } from "./detect-notation.ts";
import { Ambiguous } from "./doubts.ts";
import { columnFor, columnsAt, type Layout } from "./layout.ts";
import { quoted } from "./lines.ts";
import type { SampleLine } from "./sample.ts";
import { isTitle } from "./titles.ts";
import type { Notation } from "./values.ts";
import { isOperation } from "./words.ts";

export interface Table {
  readonly headerLine: number;
  readonly delimiter: string;
  readonly headings: readonly string[];
  /** The cells of the sample's rows. */
  readonly rows: readonly string[][];
}

// Headings are matched in lower case, without spaces and punctuation.
const PAGE = /^(?:(?:virtual|v|referenced)?pages?(?:number|num|no|nr|id|name|referenced?)?|vpn|pg)$/;
const ADDRESS =
  /^(?:virtual|virt|v|memory|mem|logical|hex)?(?:address(?:es)?|addr)(?:hex|dec|decimal)?$|^va$/;
const OBJECT = /^(?:obj(?:ect)?(?:id)?|key|block|lbn|lba|ref(?:erence)?s?)$/;
const OPERATION = /^(?:op|operation|optype|access|accesstype|rw|readwrite)$/;
const YES_OR_NO = /^(?:is)?(?:write|store|dirty|modified)$/;
const PROCESS = /^(?:pid|proc|process|processid|asid|job|task)$/;
const COMPANION = /^(?:time|timestamp|step|index|pid|size|type|mode)$/;
const SEPARATOR_LINE = /^"?sep=(.)"?[,;\s]*$/i;

export function detectTable(sample: readonly SampleLine[], notes: string[]): Table | undefined {
  const declared = SEPARATOR_LINE.exec(sample[0]?.raw ?? "")?.[1];
  for (const [index, line] of sample.slice(0, 30).entries()) {
    const isComment = line.words.length === 0;
    const rows = sample.slice(index + 1).filter(({ words }) => words.length > 0);
    for (const delimiter of declared ? [declared] : [...DELIMITERS, " "]) {
      const headings = cellsOf(isComment ? line.raw.replace(/^\s*#/, "") : line.text, delimiter) ?? [];
      if (!isHeader(headings, rows[0], delimiter, isComment)) continue;
      for (const title of sample.slice(declared ? 1 : 0, index))
        if (title.words.length > 0)
          notes.push(`skipped line ${title.number} as a title: ${quoted(title.text)}`);
      const cells = rows.map(({ raw }) => cellsOf(raw, delimiter) ?? []);
      return { headerLine: line.number, delimiter, headings, rows: cells };
    }
    if (!isComment && !isTitle(line) && !(declared && index === 0)) break;
  }
  return undefined;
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
  if (!row) return !isComment && delimiter !== " ";
  if (keys.filter(Boolean).length === 1) return row.words.length === 1 || /^[\w./]+:[\w.:/-]+$/.test(row.raw);
  // With spaces alone between its words, "Page reference string" must not pass for three headings.
  if (delimiter === " " && !keys.some((key) => COMPANION.test(key) || OPERATION.test(key))) return false;
  const count = cellsOf(row.raw, delimiter)?.length;
  return delimiter === " " || isComment ? count === keys.length : !isTitle(row) || count === keys.length;
}

/** The layout that a table's headings give. */
export function layoutOfTable(
  { headings, rows, delimiter }: Table,
  choices: Choices,
  notes: string[],
): Layout {
  const keys = headings.map(keyOf);
  const cellsIn = (column: number): string[] => rows.map((row) => row[column]).filter(Boolean);
  const named = (name: RegExp): number[] => keys.flatMap((key, column) => (name.test(key) ? column : []));
  const preference = choices.format?.endsWith("addresses")
    ? [ADDRESS, PAGE, OBJECT]
    : [PAGE, ADDRESS, OBJECT];
  const pages = preference.map(named).find((columns) => columns.length > 0) ?? [];
  const [page] = pages;

  const known = (column: number): number =>
    cellsIn(column).filter(isOperation).length * 2 - cellsIn(column).length;
  const op =
    [...named(OPERATION), ...keys.keys()].find((column) => column !== page && known(column) > 0) ??
    named(YES_OR_NO)[0] ??
    named(OPERATION).find((column) => known(column) === 0);
  const [unknown] = op === undefined ? named(OPERATION) : [];
  const [pid] = named(PROCESS).filter((column) => column !== op);
  const layoutFor = (column: number): Layout => {
    const notation =
      notationNamed(choices.format) ?? notationOfColumn(keys[column], cellsIn(column), choices);
    const columns = columnsAt(keys.length, { [columnFor(notation)]: column, op, pid });
    const codes = op !== undefined && YES_OR_NO.test(keys[op]) ? "yes-or-no" : undefined;
    return {
      columns,
      notation: notation === "names" ? "keys" : notation,
      delimiter,
      mostFields: keys.length,
      codes,
    };
  };
  if (pages.length > 1)
    throw new Ambiguous({
      question: `columns ${pages[0] + 1} and ${pages[1] + 1} could both hold the pages`,
      readings: pages.map((at) => ({
        when: `column ${at + 1} does`,
        flags: `--columns ${layoutFor(at).columns}`,
      })),
    });

  const layout = layoutFor(page);
  const ignored = headings.filter(
    (heading, at) => heading && layout.columns[at] === "skip" && at !== unknown,
  );
  if (ignored.length > 0) notes.push(`ignored these columns: ${ignored.map(quoted).join(", ")}`);
  if (unknown !== undefined) notes.push(unknownOperations(cellsIn(unknown)));
  return layout;
}

export function unknownOperations(cells: readonly string[]): string {
  const example = quoted(cells.find((cell) => !isOperation(cell)) ?? "");
  return `operations such as ${example} are not known, so all references count as reads`;
}

function notationOfColumn(key: string, cells: string[], { format, pageSize }: Choices): Notation {
  if (cells.length === 0) return "numbers";
  if (format === "pages" || !ADDRESS.test(key)) {
    if (format !== "pages" && key.startsWith("ref") && areHex(cells))
      throw new Ambiguous(numberDoubt(`numbers like ${quoted(cells[0])} could be pages or addresses`));
    // Among pages, one word is a mistake. Among keys, it shows that they are text.
    const isText = /^(?:key|obj)/.test(key) && cells.some((cell) => /^(?!0x|[\d.]+E).*\p{L}/iu.test(cell));
    return isText ? "keys" : notationOfCells(cells);
  }
  if (/dec(?:imal)?$/.test(key)) return "decimal-addresses";
  if (key.includes("hex") || cells.some((cell) => /^(?:0x|0\d{7}|[\da-f]*[a-f][\da-f]*$)/i.test(cell)))
    return "addresses";
  if (pageSize !== undefined || areDecimal(cells)) return "decimal-addresses";
  throw new Ambiguous(numberDoubt(`addresses like ${quoted(cells[0])} could be hexadecimal or decimal`));
}
