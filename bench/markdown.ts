// The results as Markdown, ready for docs/benchmarks.md.

/** The first column names a row, and the rest are figures. */
export function table(headings: readonly string[], rows: readonly (readonly string[])[]): string {
  const alignments = headings.map((_, column) => (column === 0 ? "---" : "---:"));
  return [headings, alignments, ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

/** A value that was not measured is NaN, and shows as a dash. */
export function figure(value: number, decimals = 0): string {
  if (Number.isNaN(value)) return "–";
  return value.toLocaleString("en-US", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

/** A figure, its target, and whether that is met. */
export function atMost(target: number, value: number, decimals = 0): string {
  return judged(value, decimals, `≤ ${target.toLocaleString("en-US")}`, value <= target);
}

export function atLeast(target: number, value: number, decimals = 0): string {
  return judged(value, decimals, `≥ ${target.toLocaleString("en-US")}`, value >= target);
}

function judged(value: number, decimals: number, target: string, isMet: boolean): string {
  if (Number.isNaN(value)) return figure(value);
  return `${figure(value, decimals)} (${target}, ${isMet ? "met" : "**missed**"})`;
}
