// The cells of a line of CSV.

export const DELIMITERS = [",", ";", "\t", "|"];

/** The cells of a row, unquoted and trimmed, or undefined if a quote is left open. A space stands for any blanks. */
export function cellsOf(text: string, delimiter: string): string[] | undefined {
  const row = delimiter === " " ? text.trim().replace(/\s+/g, " ") : text;
  const cells = [""];
  let isQuoted = false;
  let canOpen = true;
  for (const character of row) {
    if (character === '"' && (isQuoted || canOpen)) {
      isQuoted = !isQuoted;
      canOpen = true;
    } else if (character === delimiter && !isQuoted) {
      cells.push("");
      canOpen = true;
    } else {
      cells[cells.length - 1] += character;
      canOpen &&= character === " " || character === "=";
    }
  }
  // A spreadsheet keeps leading zeros as ="007" or '007.
  return isQuoted
    ? undefined
    : cells.map((cell) =>
        cell
          .normalize("NFKC")
          .trim()
          .replace(/^[=']|'$/g, ""),
      );
}
