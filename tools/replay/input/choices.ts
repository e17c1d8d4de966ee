// What the user may say about a trace, and the checks on it.
import { UsageError } from "../../base/usage-error.ts";
import { FORMAT_NAMES, type FormatName } from "./format-names.ts";
import { COLUMN_NAMES, type Column, holdsPage } from "./layout.ts";
import { quoted } from "./lines.ts";

export interface InputFlags {
  readonly format?: string;
  readonly pageSize?: number;
  readonly columns?: readonly string[];
  readonly skipLines?: number;
}

export interface Choices extends InputFlags {
  readonly format?: FormatName;
  readonly columns?: readonly Column[];
}

/** The formats that do not contradict a column. */
const FORMATS_OF: Partial<Record<Column, readonly FormatName[]>> = {
  page: ["csv", "pages", "names"],
  address: ["csv", "addresses"],
  "decimal-address": ["csv", "decimal-addresses"],
};

export function checkChoices({ format, pageSize, columns, skipLines }: InputFlags): Choices {
  const name = FORMAT_NAMES.find((known) => known.toLowerCase() === format?.toLowerCase());
  if (format !== undefined && !name)
    throw new UsageError(`there is no format ${quoted(format)}: --format takes ${FORMAT_NAMES.join(", ")}`);
  if (pageSize !== undefined && !(Number.isSafeInteger(pageSize) && pageSize >= 1))
    throw new UsageError(`--page-size must be a whole number of bytes, from 1 up, not ${pageSize}`);
  if (skipLines !== undefined && !(Number.isSafeInteger(skipLines) && skipLines >= 0))
    throw new UsageError(`--skip-lines must be a whole number, from 0 up, not ${skipLines}`);
  return { format: name, pageSize, skipLines, columns: columns && checkColumns(columns, name) };
}

function checkColumns(names: readonly string[], format: FormatName | undefined): Column[] {
  const columns = names.map((name) => {
    const column = COLUMN_NAMES.find((known) => known === name.toLowerCase());
    if (column) return column;
    throw new UsageError(`there is no column ${quoted(name)}: --columns takes ${COLUMN_NAMES.join(", ")}`);
  });
  const [page, rival] = columns.filter(holdsPage);
  if (!page || rival)
    throw new UsageError("--columns needs exactly one of page, address and decimal-address");
  const twice = columns.find((column, at) => column !== "skip" && columns.indexOf(column) < at);
  if (twice) throw new UsageError(`--columns names ${twice} twice, and only skip may be repeated`);
  if (format && !FORMATS_OF[page]?.includes(format))
    throw new UsageError(`--format ${format} contradicts --columns ${columns}: give only one of them`);
  return columns;
}
