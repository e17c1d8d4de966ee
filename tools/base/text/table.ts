import { printable } from "./wording.ts";

export type Cell = string | number;

/** Lines of aligned columns. A column of numbers is set to the right, with commas. */
export function table(headings: readonly string[], rows: readonly (readonly Cell[])[]): string[] {
  const show = (cell: Cell): string =>
    typeof cell === "number" ? cell.toLocaleString("en-US") : printable(cell);
  const lines = [headings, ...rows].filter((row) => row.length > 0).map((row) => row.map(show));
  const columns = (lines[0] ?? []).map((_, column) => ({
    width: lines.reduce((widest, line) => Math.max(widest, line[column].length), 0),
    right: rows.some((row) => typeof row[column] === "number"),
  }));
  return lines.map((line) =>
    line
      .map((text, column) =>
        columns[column].right ? text.padStart(columns[column].width) : text.padEnd(columns[column].width),
      )
      .join("  ")
      .trimEnd(),
  );
}
