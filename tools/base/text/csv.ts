export type Value = string | number | null | undefined;

export function csv(headings: readonly string[], lines: readonly (readonly Value[])[]): string {
  return [headings, ...lines].map((line) => `${line.map(field).join(",")}\n`).join("");
}

/** A spreadsheet would run text that starts like a formula, so that gets an apostrophe. */
function field(value: Value): string {
  const text = typeof value === "string" && /^[=+\-@\t\r]/.test(value) ? `'${value}` : String(value ?? "");
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
