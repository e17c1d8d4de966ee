// The loop under every text format: a quick path for usual lines, and a general one for the rest.

import type { Chunks } from "../../base/files/chunks.ts";
import { UsageError } from "../../base/usage-error.ts";
import type { Batch } from "../trace.ts";
import { blocksOf } from "./blocks.ts";
import { decodeLine } from "./encoding.ts";
import type { References } from "./references.ts";
import { CR, LF, NONE, pastLineEnd } from "./scan.ts";

/** A trace may be of any length, but is refused after this much text in a row that gives no new reference. */
const MOST_IDLE_MIB = 16;

export interface LineReader {
  /** Parses a usual line and returns where the next starts, or NONE. What it added before NONE is undone. */
  quick(bytes: Buffer, start: number): number;
  /** Parses any line that is not empty, its comment removed, or throws Unreadable. */
  general(text: string, number: number): void;
  /** Called after the last line. It may throw Unreadable. */
  finish?(): void;
}

/** A line that cannot be read. The message says why, and the line's number and text are added to it. */
export class Unreadable extends Error {}

/** A user's text, made short and harmless for a message. */
export function quoted(text: string): string {
  const plain = text.trim().slice(0, 61).replaceAll("\t", " ").replace(/\p{C}/gu, "?");
  return `"${plain.length > 60 ? `${plain.slice(0, 57)}...` : plain}"`;
}

export function lineError(number: number, text: string, reason: string): UsageError {
  return new UsageError(`line ${number}, ${quoted(text)}: ${reason}`);
}

/** A comment starts at `#` or `//`. A spreadsheet's `#N/A` or `#REF!` is a lost value, not a comment. */
export function withoutComment(text: string): string {
  const start = text.search(/#(?!N\/A|[A-Z/0]+[!?])|\/\//);
  return start < 0 ? text : text.slice(0, start);
}

export interface Preamble {
  /** How many lines come before the references. */
  readonly lines: number;
  /** How many characters of the next line are a label, such as "Reference string:". */
  readonly label: number;
  /** The line that is a header, and so no comment even if it starts with `#`. */
  readonly header?: number;
}

export class LineParser {
  private lastText = "";
  private lastNumber = 0;
  private comments = 0;
  private firstComment = 0;
  private lastComment = 0;
  /** How much of a label is still to be skipped. */
  private label: number;

  constructor(
    private readonly reader: LineReader,
    private readonly out: References,
    private readonly preamble: Preamble,
    /** Whether the reader is given comments too, since in its format a `#` can be data. */
    private readonly keepsComments: boolean,
    /** The number of the next line. */
    private number: number,
  ) {
    this.label = preamble.label;
  }

  async *batches(chunks: Chunks, notes: string[]): AsyncGenerator<Batch> {
    let idleBytes = 0;
    try {
      for await (const block of blocksOf(chunks)) {
        if (!block) throw new UsageError(`line ${this.number} is too long, with no space or comma in it`);
        this.out.reserve(block.bytes.length);
        this.parse(block.bytes);
        if (block.isCut) this.number--;
        const batch = this.out.take(false);
        idleBytes = batch.length > 0 ? 0 : idleBytes + block.bytes.length;
        if (idleBytes > MOST_IDLE_MIB << 20)
          throw new UsageError(
            `line ${this.number}: it has gone on for ${MOST_IDLE_MIB} MiB with no new reference`,
          );
        yield batch;
      }
      this.reader.finish?.();
    } catch (error) {
      throw error instanceof Unreadable ? lineError(this.lastNumber, this.lastText, error.message) : error;
    }
    const { comments, firstComment } = this;
    if (comments === 1) notes.push(`skipped a comment on line ${firstComment}`);
    if (comments > 1) notes.push(`skipped ${comments} comments, the first on line ${firstComment}`);
    this.out.reserve(0);
    yield this.out.take(true);
  }

  private parse(bytes: Buffer): void {
    let at = 0;
    while (at < bytes.length) {
      if (this.number > this.preamble.lines && this.label === 0) at = this.parseQuickly(bytes, at);
      if (at < bytes.length) at = this.parseGenerally(bytes, at);
    }
  }

  /** Returns the start of the first line that the quick path does not take. */
  private parseQuickly(bytes: Buffer, start: number): number {
    const { reader, out } = this;
    const end = bytes.length;
    let lines = 0;
    let at = start;
    for (; at < end; lines++) {
      const before = out.length;
      const next = reader.quick(bytes, at);
      if (next === NONE) {
        out.length = before;
        break;
      }
      at = next;
    }
    this.number += lines;
    return at;
  }

  private parseGenerally(bytes: Buffer, start: number): number {
    let end = start;
    while (bytes[end] !== LF && bytes[end] !== CR) end++;
    const number = this.number++;
    const line = decodeLine(bytes, start, end);
    const isPreamble = number <= this.preamble.lines;
    const isComment = /^[\s"]*(#|\/\/)/.test(line);
    let text = this.keepsComments && !isComment ? line : withoutComment(line);
    if (
      text !== line &&
      number !== this.lastComment &&
      number !== this.preamble.header &&
      (isComment || !isPreamble)
    ) {
      this.comments++;
      this.firstComment ||= number;
      this.lastComment = number;
    }
    if (!isPreamble) {
      text = text.slice(this.label);
      this.label = 0;
    }
    if (!isPreamble && !isBlank(text)) {
      this.lastNumber = number;
      this.lastText = line;
      this.reader.general(text, number);
    }
    return pastLineEnd(bytes, end);
  }
}

/** Empty, a spreadsheet's empty row, a Markdown fence, or DOS's end-of-file mark. */
export function isBlank(text: string): boolean {
  return /^[\s,;"]*$|^```(?:[a-z]{3,})?\s*$/.test(text) || text === "\u001a";
}
