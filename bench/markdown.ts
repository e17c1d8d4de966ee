// The results as Markdown, ready for docs/benchmarks.md.

/** The first column names a row, and the rest are figures. */
export function table(headings: readonly string[], rows: readonly (readonly string[])[]): string {
  const alignments = headings.map((_, column) => (column === 0 ? "---" : "---:"));
  return [headings, alignments, ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

export function figure(value: number, decimals = 0): string {
  return value.toLocaleString("en-US", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

/** A figure, its target, and whether that is met. */
export function atMost(target: number, value: number, decimals = 0): string {
  return `${figure(value, decimals)} (≤ ${target.toLocaleString("en-US")}, ${verdict(value <= target)})`;
}

export function atLeast(target: number, value: number, decimals = 0): string {
  return `${figure(value, decimals)} (≥ ${target.toLocaleString("en-US")}, ${verdict(value >= target)})`;
}

function verdict(isMet: boolean): string {
  return isMet ? "met" : "**missed**";
}
