// Completes the layout that --columns gives, with what the rows show: their delimiter and the notation of their pages.
import { UsageError } from "../../base/usage-error.ts";
import { cellsOf, DELIMITERS } from "./cells.ts";
import { notationOfCells } from "./detect-notation.ts";
import { type Table, unknownOperations } from "./detect-table.ts";
import type { FormatName } from "./format-names.ts";
import { type Column, holdsPage, type Layout } from "./layout.ts";
import type { SampleLine } from "./sample.ts";
import type { Notation } from "./values.ts";
import { isOperation } from "./words.ts";

export const DINERO: Layout = {
  columns: ["op", "address"],
  notation: "addresses",
  mostFields: Number.POSITIVE_INFINITY,
  codes: "digits",
};

export function givenLayout(
  given: readonly Column[],
  lines: readonly SampleLine[],
  table: Table | undefined,
  format: FormatName | undefined,
  notes: string[],
): Layout {
  const delimiter = table?.delimiter ?? DELIMITERS.find((candidate) => separates(candidate, given, lines));
  const rows =
    table?.rows ?? lines.map(({ raw, words }) => (delimiter ? (cellsOf(raw, delimiter) ?? []) : words));
  const cellsIn = (column: number): string[] => rows.flatMap((row) => row[column] || []);

  const page = given.findIndex(holdsPage);
  let notation: Notation = given[page] === "address" ? "addresses" : "decimal-addresses";
  if (given[page] === "page") notation = format === "names" ? "keys" : notationOfCells(cellsIn(page));
  if (notation === "keys" && given.includes("count"))
    throw new UsageError("a count needs page numbers or addresses, and these pages are names");

  const operations = cellsIn(given.indexOf("op"));
  const isUnknown =
    operations.length > 1 && !operations.some((cell) => isOperation(cell) || /^[012]$/.test(cell));
  if (isUnknown) notes.push(unknownOperations(operations));
  const width = Math.max(given.length, delimiter ? (rows[0]?.length ?? 0) : 0);
  const columns = Array.from({ length: width }, (_, at) =>
    isUnknown && given[at] === "op" ? "skip" : (given[at] ?? "skip"),
  );
  return { columns, notation, delimiter, mostFields: Number.POSITIVE_INFINITY, codes: "digits" };
}

/** Whether the first rows have a cell for each column. A cell such as `R 0x1000` shows that spaces separate too. */
function separates(delimiter: string, columns: readonly Column[], lines: readonly SampleLine[]): boolean {
  const rows = lines.slice(0, 20).map(({ text }) => cellsOf(text, delimiter) ?? []);
  const fits = (cells: string[]): boolean =>
    cells.length >= Math.max(2, columns.length) &&
    columns.every((column, at) => column === "skip" || /^\S+$/.test(cells[at]));
  return rows.filter(fits).length * 2 > rows.length;
}
