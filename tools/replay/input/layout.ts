// The description of a trace that has one reference to a row. It comes from --columns, a header or detection.
import type { Notation } from "./values.ts";

/** What `--columns` accepts. */
export const COLUMN_NAMES = ["page", "address", "decimal-address", "op", "pid", "count", "skip"] as const;

export type Column = (typeof COLUMN_NAMES)[number];

export interface Layout {
  readonly columns: readonly Column[];
  readonly notation: Notation;
  /** What separates the cells. Without one, the fields are the words of the line. */
  readonly delimiter?: string;
  /** Fields after the last column are ignored, but a row with more than this many in all is an error. */
  readonly mostFields: number;
  /** What the `op` column may hold besides R, W and their like: Dinero's digits, or whether it is a write. */
  readonly codes?: "digits" | "yes-or-no";
}

export function holdsPage(column: Column): boolean {
  return column === "page" || column === "address" || column === "decimal-address";
}

export function columnFor(notation: Notation): Column {
  if (notation === "addresses") return "address";
  return notation === "decimal-addresses" ? "decimal-address" : "page";
}

/** The columns of a row of `width` fields. `places` gives the index of each that is not skipped. */
export function columnsAt(width: number, places: Partial<Record<Column, number>>): Column[] {
  return Array.from({ length: width }, (_, at) => COLUMN_NAMES.find((name) => places[name] === at) ?? "skip");
}
