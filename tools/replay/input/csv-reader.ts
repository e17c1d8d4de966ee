// The rows of a table whose header names its columns.
import { WRITE } from "../trace.ts";
import { type LineReader, quoted, Unreadable, withoutComment } from "./lines.ts";
import { CR, HASH, LF, LOWER, NONE, OPERATION_LETTERS, pastLineEnd } from "./scan.ts";
import type { Values } from "./values.ts";
import { operationOf } from "./words.ts";

export interface Columns {
  /** A space stands for any run of blanks. */
  readonly delimiter: string;
  readonly count: number;
  readonly page: number;
  /** NONE if there is none. */
  readonly operation: number;
  /** The operation's column answers "is it a write?". */
  readonly isYesOrNo: boolean;
}

const QUOTE = 0x22;
const SLASH = 0x2f;

/** The cells of a row, unquoted and trimmed, or undefined if a quote is left open. */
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

export class CsvReader implements LineReader {
  private readonly delimiter: number;
  /** The lines of a quoted cell that is not yet closed. */
  private unfinished = "";
  private remarks = 0;
  private firstRemark = 0;

  constructor(
    private readonly values: Values,
    private readonly columns: Columns,
    private readonly notes: string[],
  ) {
    this.delimiter = columns.delimiter.charCodeAt(0);
  }

  quick(bytes: Buffer, start: number): number {
    const { values, columns, delimiter } = this;
    if (this.unfinished !== "") return NONE;
    let flags = 0;
    let at = start;
    for (let column = 0; column < columns.count; column++) {
      if (column > 0 && bytes[at++] !== delimiter) return NONE;
      if (column === columns.page) at = values.scan(bytes, at);
      else if (column === columns.operation) {
        flags = columns.isYesOrNo ? NONE : OPERATION_LETTERS[bytes[at]];
        if (flags === NONE) return NONE;
        at = skipWord(bytes, at, flags === WRITE ? "write" : "read");
      } else at = skipPlainCell(bytes, at, delimiter);
      if (at === NONE) return NONE;
    }
    values.out.flags[values.out.length - 1] = flags;
    return pastLineEnd(bytes, at);
  }

  general(text: string, number: number): void {
    const { delimiter, count, page, operation } = this.columns;
    const row = this.unfinished + text;
    const cells = cellsOf(row, delimiter);
    this.unfinished = cells ? "" : `${row} `;
    if (this.unfinished.length > 1 << 12) this.finish();
    if (!cells) return;
    if (withoutComment(cells.slice(count).join("")) !== "" && withoutComment(row) === row)
      throw new Unreadable(`it has more cells than the header's ${count}`);
    if (operation !== NONE && !cells[page] && !cells[operation] && cells.length === count) {
      this.remarks++;
      this.firstRemark ||= number;
      return;
    }
    if (!cells[page]) throw new Unreadable(`column ${page + 1} is empty`);
    const flags = operation === NONE ? 0 : this.flagsOf(withoutComment(cells[operation] ?? "").trim());
    this.values.add(withoutComment(cells[page]).trim(), flags);
  }

  finish(): void {
    if (this.unfinished !== "") throw new Unreadable(`a quote is never closed in ${quoted(this.unfinished)}`);
    if (this.remarks > 0)
      this.notes.push(
        `skipped rows with no page and no operation (rows: ${this.remarks}), from line ${this.firstRemark}`,
      );
  }

  private flagsOf(cell: string): number {
    if (this.columns.isYesOrNo) {
      if (/^(?:1|true|yes|y|x)$/i.test(cell)) return WRITE;
      if (/^(?:0|false|no|n|)$/i.test(cell)) return 0;
    }
    const flags = cell === "" ? 0 : operationOf(cell);
    if (flags === undefined)
      throw new Unreadable(`${quoted(cell)} is not an operation such as R, W, read or write`);
    return flags;
  }
}

/** Skips the word, in either case, or else just its initial. */
function skipWord(bytes: Buffer, start: number, word: string): number {
  for (let at = 0; at < word.length; at++)
    if ((bytes[start + at] | LOWER) !== word.charCodeAt(at)) return start + 1;
  return start + word.length;
}

/** Where a cell ends, or NONE if it is empty or may hold a quote or a comment. */
function skipPlainCell(bytes: Buffer, start: number, delimiter: number): number {
  let at = start;
  for (let byte = bytes[at]; byte !== delimiter && byte !== LF && byte !== CR; byte = bytes[++at])
    if (byte === QUOTE || byte === HASH || byte === SLASH) return NONE;
  return at === start ? NONE : at;
}
