import { UsageError } from "../../base/usage-error.ts";

/** Longer than any real name or path; it bounds what a file of overlapping strings can cost. */
const MOST_STRING_BYTES = 4096;
const MOST_LEB128_BYTES = 10;
const utf8 = new TextDecoder();

/**
 * A cursor over untrusted little-endian bytes. A read past the end throws a UsageError that names
 * `what` was being read. Integers beyond 2^53 are rounded.
 */
export class ByteReader {
  constructor(
    readonly bytes: Uint8Array,
    private readonly what: string,
    public offset = 0,
  ) {}

  get atEnd(): boolean {
    return this.offset >= this.bytes.length;
  }

  u8(): number {
    return this.bytes[this.skip(1)];
  }

  u16(): number {
    return this.unsigned(2);
  }

  u32(): number {
    const { bytes } = this;
    const at = this.skip(4);
    return (bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)) >>> 0;
  }

  /** An unsigned integer of `size` bytes. */
  unsigned(size: number): number {
    const start = this.skip(size);
    let value = 0;
    for (let index = size - 1; index >= 0; index--) value = value * 256 + this.bytes[start + index];
    return value;
  }

  uleb128(): number {
    return this.leb128(false);
  }

  sleb128(): number {
    return this.leb128(true);
  }

  /** The next `length` bytes, as a view and not a copy. */
  take(length: number): Uint8Array {
    return this.bytes.subarray(this.skip(length), this.offset);
  }

  /** A UTF-8 string that ends in a zero byte. */
  string(): string {
    const length = this.bytes.subarray(this.offset, this.offset + MOST_STRING_BYTES).indexOf(0);
    if (length < 0) throw new UsageError(`${this.what} is damaged: a name in it has no end`);
    return utf8.decode(this.take(length + 1).subarray(0, length));
  }

  /** Moves past `length` bytes and returns where they start. */
  skip(length: number): number {
    const start = this.offset;
    const end = start + length;
    if (!(start >= 0 && length >= 0 && end <= this.bytes.length)) {
      throw new UsageError(
        `${this.what} is truncated or damaged: it needs ${end} bytes, but there are only ${this.bytes.length}`,
      );
    }
    this.offset = end;
    return start;
  }

  private leb128(signed: boolean): number {
    let value = 0;
    for (let count = 0, scale = 1; count < MOST_LEB128_BYTES; count++, scale *= 128) {
      const byte = this.u8();
      if (byte < 0x80) return value + (signed && byte >= 0x40 ? byte - 0x80 : byte) * scale;
      value += (byte & 0x7f) * scale;
    }
    throw new UsageError(`${this.what} is damaged: a number in it has no end`);
  }
}
