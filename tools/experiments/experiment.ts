import type { Cell } from "../base/text/table.ts";

/** One line of an experiment's table. */
export type Figures = Readonly<Record<string, Cell>>;

/** Each is a flag of `xinu-mem experiment`. */
export type SizeName = "frames" | "pages" | "tlbEntries" | "leak";

export interface Experiment<Row extends Figures = Figures, Field extends string = keyof Row & string> {
  readonly name: string;
  readonly question: string;
  /** The one number that the user can change. */
  readonly size: {
    readonly name: SizeName;
    readonly usual: number;
    readonly least: number;
    readonly most: number;
  };
  /** The heading of each field, in the order of the columns. */
  readonly headings: Readonly<Record<Field, string>>;
  /** `up` is drawn against `across`, as a line for each value of `lines` or, without that, as bars. */
  readonly chart: { readonly up: Field; readonly across: Field; readonly lines?: Field };
  setup(size: number): string;
  measure(size: number): Row[];
  /** Says what the rows show. It must be true of any rows, even those in which the effect is missing. */
  conclude(rows: readonly Row[]): string;
}

/** To one decimal place. */
export function rounded(value: number): number {
  return Math.round(value * 10) / 10;
}

/** The last row that has these figures. */
export function rowWith<Row extends Figures>(rows: readonly Row[], wanted: Partial<Row>): Row {
  const found = rows.findLast((row) =>
    Object.entries(wanted).every(([field, value]) => row[field] === value),
  );
  if (!found) throw new Error(`no row has ${JSON.stringify(wanted)}`);
  return found;
}
