// What is typed at a console.
import { withoutMarks } from "./files/text.ts";

export interface Keys {
  /** The next byte, or undefined if there is none. Someone at a terminal is waited for only if `mayWait`. */
  next(mayWait: boolean): number | undefined;
  readonly hasEnded: boolean;
}

const LINE_FEED = 0x0a;
const RETURN = 0x0d;

/** The keys that would type a text, whichever editor saved it. Its last line is entered too. */
export class TextKeys implements Keys {
  hasEnded = false;
  private pending: Uint8Array = new Uint8Array();
  private last = LINE_FEED;
  private isStart = true;

  /** `readMore` is called only when a key is wanted. It gives no bytes at the end. */
  constructor(private readonly readMore: () => Uint8Array) {}

  next(): number | undefined {
    const before = this.last;
    const byte = this.nextByte() ?? (before === LINE_FEED || before === RETURN ? undefined : LINE_FEED);
    this.hasEnded = byte === undefined;
    this.last = byte ?? LINE_FEED;
    if (before === RETURN && byte === LINE_FEED) return this.next();
    return byte === RETURN ? LINE_FEED : byte;
  }

  private nextByte(): number | undefined {
    if (this.pending.length === 0 && !this.hasEnded)
      this.pending = this.isStart ? this.readStart() : this.readMore();
    const byte = this.pending.at(0);
    this.pending = this.pending.subarray(1);
    return byte;
  }

  /** A text that has a byte-order mark, or is in UTF-16, is a file, so all of it can be read at once. */
  private readStart(): Uint8Array {
    this.isStart = false;
    const pieces = [this.readMore()];
    if (withoutMarks(Buffer.from(pieces[0])).equals(pieces[0])) return pieces[0];
    while (pieces[pieces.length - 1].length > 0) pieces.push(this.readMore());
    return withoutMarks(Buffer.concat(pieces));
  }
}

export function keysOf(text: Uint8Array): Keys {
  const pieces = [text];
  return new TextKeys(() => pieces.pop() ?? new Uint8Array());
}
