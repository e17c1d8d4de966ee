// One reference to a line, in the columns that a layout gives: `0041f7a0 R`, `14 2`, `1,700,read,51200`.
import { WRITE } from "../trace.ts";
import { cellsOf } from "./cells.ts";
import { holdsPage, type Layout } from "./layout.ts";
import { type LineReader, quoted, Unreadable, withoutComment } from "./lines.ts";
import { LONGEST_RUN, Runs } from "./runs.ts";
import {
  NONE,
  OPERATION_LETTERS,
  operationTable,
  pastLineEnd,
  scanDecimal,
  scanned,
  skipGap,
  skipPlainCell,
  skipSeparators,
  skipSpelled,
  skipWord,
} from "./scan.ts";
import { END_MARK, type Values } from "./values.ts";
import { operationOf, wordsOf } from "./words.ts";

const LETTERS_AND_DIGITS = operationTable("rliwsmRLIWSM012");

export class RowReader implements LineReader {
  /** Present if a row has a `pid` or a `count`. The batches must then pass through it. */
  readonly runs: Runs | undefined;
  // The index of each column, or NONE.
  private readonly page: number;
  private readonly operation: number;
  private readonly pid: number;
  private readonly count: number;
  /** A row must have this many fields. */
  private readonly fewestFields: number;
  /** The quick path takes this many. It leaves the first further field to the general path, which notes it. */
  private quickFields: number;
  private readonly delimiter: number;
  private readonly operations: Int8Array;
  /** The lines of a quoted cell that is not yet closed. */
  private unfinished = "";
  private remarks = 0;
  private firstRemark = 0;

  constructor(
    private readonly values: Values,
    private readonly layout: Layout,
    private readonly notes: string[],
  ) {
    const { columns, delimiter, codes } = layout;
    this.page = columns.findIndex(holdsPage);
    this.operation = columns.indexOf("op");
    this.pid = columns.indexOf("pid");
    this.count = columns.indexOf("count");
    this.fewestFields = Math.max(this.page, this.operation, this.pid, this.count) + 1;
    this.quickFields = columns.length;
    this.delimiter = delimiter?.charCodeAt(0) ?? NONE;
    this.operations =
      codes === "yes-or-no" ? operationTable("01") : codes ? LETTERS_AND_DIGITS : OPERATION_LETTERS;
    this.runs =
      this.pid === NONE && this.count === NONE ? undefined : new Runs(values.out, this.pid !== NONE);
  }

  quick(bytes: Buffer, start: number): number {
    const { values, delimiter, page, operation, fewestFields } = this;
    if (this.unfinished !== "") return NONE;
    let flags = 0;
    let pid = 0;
    let count = 1;
    let at = delimiter === NONE ? skipSeparators(bytes, start) : start;
    for (let field = 0; ; ) {
      if (field === page) at = values.scan(bytes, at);
      else if (field === operation) {
        flags = this.operations[bytes[at]];
        if (flags === NONE) return NONE;
        at = delimiter === NONE ? at + 1 : skipSpelled(bytes, at, flags === WRITE ? "write" : "read");
      } else if (field === this.pid || field === this.count) {
        const end = scanDecimal(bytes, at);
        if (field === this.pid) pid = scanned[0];
        else count = scanned[0];
        at = end - at > 9 || count > LONGEST_RUN ? NONE : end;
      } else at = delimiter === NONE ? skipWord(bytes, at) : skipPlainCell(bytes, at, delimiter);
      if (at === NONE) return NONE;

      const end = at;
      if (delimiter === NONE) at = skipGap(bytes, at);
      if (++field >= fewestFields) {
        const next = pastLineEnd(bytes, at);
        if (next !== NONE) {
          values.out.flags[values.out.length - 1] = flags;
          this.runs?.describeLast(pid, count);
          return next;
        }
      }
      if (field === this.quickFields || (delimiter === NONE ? at === end : bytes[at++] !== delimiter))
        return NONE;
    }
  }

  general(text: string, number: number): void {
    const { page, operation, pid, count, runs } = this;
    const fields = this.layout.delimiter
      ? this.cellsOf(text, this.layout.delimiter)
      : this.wordsOf(text, number);
    if (!fields) return;
    if (fields.every((field) => field === END_MARK)) {
      this.values.add(END_MARK, 0);
      return;
    }
    if (operation !== NONE && fields[page] === "" && !fields[operation]) {
      this.remarks++;
      this.firstRemark ||= number;
      return;
    }
    const empty = [page, pid, count].find((field) => field !== NONE && !fields[field]);
    if (empty !== undefined) throw new Unreadable(`column ${empty + 1} is empty`);
    this.values.add(fields[page], operation === NONE ? 0 : this.flagsOf(fields[operation] ?? ""));
    if (fields[page] !== END_MARK) runs?.describeLastInWords(fields[pid], fields[count]);
  }

  finish(): void {
    if (this.unfinished !== "") throw new Unreadable(`a quote is never closed in ${quoted(this.unfinished)}`);
    if (this.remarks > 0)
      this.notes.push(
        `skipped rows with no page and no operation (rows: ${this.remarks}), from line ${this.firstRemark}`,
      );
  }

  /** Returns undefined if a quoted cell goes on in the next line. */
  private cellsOf(text: string, delimiter: string): string[] | undefined {
    const { mostFields } = this.layout;
    const row = this.unfinished + text;
    const cells = cellsOf(row, delimiter);
    this.unfinished = cells ? "" : `${row} `;
    if (this.unfinished.length > 1 << 12) this.finish();
    if (cells?.slice(mostFields).join("") && withoutComment(row) === row)
      throw new Unreadable(`it has more cells than the table's ${mostFields}`);
    // A key such as a URL may hold # or //, so a comment after it needs a space.
    const isKey = (at: number): boolean => at === this.page && this.layout.notation === "keys";
    return cells?.map((cell, at) =>
      (isKey(at) ? cell.replace(/\s(?:#|\/\/).*/, "") : withoutComment(cell)).trim(),
    );
  }

  private wordsOf(text: string, number: number): string[] {
    const { columns, mostFields, notation } = this.layout;
    const words = notation === "keys" ? text.trim().split(/[\s,;]+/) : wordsOf(text);
    if (words.length < this.fewestFields && words[0] !== END_MARK)
      throw new Unreadable(`it has too few fields for a row of ${columns}`);
    if (words.length > mostFields) throw new Unreadable(`${quoted(words[mostFields])} is a field too many`);
    if (words.length > this.quickFields) {
      this.notes.push(
        `ignored field ${columns.length + 1}, such as ${quoted(words[columns.length])} on line ${number}`,
      );
      this.quickFields = mostFields;
    }
    return words;
  }

  private flagsOf(field: string): number {
    const { codes } = this.layout;
    if (codes === "yes-or-no" && /^(?:1|true|yes|y|x)$/i.test(field)) return WRITE;
    if (codes === "yes-or-no" && /^(?:0|false|no|n)$/i.test(field)) return 0;
    if (codes === "digits" && /^[012]$/.test(field)) return field === "1" ? WRITE : 0;
    const flags = field === "" ? 0 : operationOf(field);
    if (flags !== undefined) return flags;
    const digits = codes === "digits" ? ", or 0 (read), 1 (write) or 2 (fetch)" : "";
    throw new Unreadable(`${quoted(field)} is not an operation such as R, W, read or write${digits}`);
  }
}
