// Any number of pages or addresses on a line, each with an optional operation: `7 0 1`, `0W 1R`, `R 3, W 4`.
import { WRITE } from "../trace.ts";
import { type LineReader, quoted, Unreadable } from "./lines.ts";
import { isSeparator, LOWER, NONE, pastLineEnd, skipSeparators } from "./scan.ts";
import type { Values } from "./values.ts";
import { isOperation, isPlainOperation, operationOf, splitMarked } from "./words.ts";

export interface ListStyle {
  /** Where an operation that is a word of its own stands. With "none", R and W are pages. */
  readonly operations: "before" | "after" | "none";
  /** Whether L, S, M and I are operations too. */
  readonly allLetters: boolean;
}

const LETTER_R = 0x72;
const LETTER_W = 0x77;

export class ListReader implements LineReader {
  /** An operation that waits for its page. */
  private pending: string | undefined = undefined;
  /** Whether the last page could still be given an operation. */
  private isOpen = false;
  private readonly isBefore: boolean;

  constructor(
    private readonly values: Values,
    private readonly style: ListStyle,
    private readonly wordsOf: (text: string) => string[],
  ) {
    this.isBefore = style.operations === "before";
  }

  quick(bytes: Buffer, start: number): number {
    if (this.isBefore) return this.quickWithOperationsFirst(bytes, start);
    const { values } = this;
    for (let at = skipSeparators(bytes, start); ; ) {
      const end = values.scan(bytes, at);
      if (end === NONE) return NONE;
      at = skipSeparators(bytes, end);
      const letter = bytes[at] | LOWER;
      const isMarked = letter === LETTER_R || letter === LETTER_W;
      if (isMarked) {
        if (letter === LETTER_W) values.out.flags[values.out.length - 1] = WRITE;
        at = skipSeparators(bytes, at + 1);
      }
      const next = pastLineEnd(bytes, at);
      if (next !== NONE) {
        this.isOpen = !isMarked;
        return next;
      }
      if (!isSeparator(bytes[at - 1])) return NONE;
    }
  }

  private quickWithOperationsFirst(bytes: Buffer, start: number): number {
    const { values } = this;
    if (this.pending !== undefined) return NONE;
    for (let at = skipSeparators(bytes, start); ; ) {
      const letter = bytes[at] | LOWER;
      if ((letter !== LETTER_R && letter !== LETTER_W) || !isSeparator(bytes[at + 1])) return NONE;
      const end = values.scan(bytes, skipSeparators(bytes, at + 1));
      if (end === NONE) return NONE;
      if (letter === LETTER_W) values.out.flags[values.out.length - 1] = WRITE;
      at = skipSeparators(bytes, end);
      const next = pastLineEnd(bytes, at);
      if (next !== NONE || at === end) return next;
    }
  }

  general(text: string): void {
    const { operations, allLetters } = this.style;
    for (const word of this.wordsOf(text)) {
      if (operations !== "none" && (allLetters ? isOperation(word) : isPlainOperation(word))) this.mark(word);
      else this.add(word);
    }
  }

  finish(): void {
    if (this.pending !== undefined) throw new Unreadable(`no page follows ${quoted(this.pending)}`);
  }

  private add(word: string): void {
    const { notation } = this.values;
    const marked = notation === "names" || notation === "labels" ? undefined : splitMarked(word);
    if (marked) this.finish();
    const operation = marked?.[1] ?? this.pending;
    this.values.add(marked?.[0] ?? word, (operation && operationOf(operation)) || 0);
    this.isOpen = operation === undefined && !this.values.isClosed;
    this.pending = undefined;
  }

  private mark(operation: string): void {
    const { out } = this.values;
    if (this.isBefore) {
      this.finish();
      this.pending = operation;
    } else if (this.isOpen) {
      out.flags[out.length - 1] = operationOf(operation) ?? 0;
      this.isOpen = false;
    } else {
      throw new Unreadable(
        `${quoted(operation)} follows no page; --format names takes every word for a page`,
      );
    }
  }
}
