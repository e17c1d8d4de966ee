const UTF8_MARK = Buffer.from("\uFEFF");

/** UTF-16 becomes UTF-8, and a byte-order mark goes. Other bytes stay, since string literals print them. */
export function withoutMarks(bytes: Buffer): Buffer {
  const littleEndian = (bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] > 0 && bytes[1] === 0);
  const bigEndian = (bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] > 0);
  if (littleEndian || bigEndian) {
    const units = Buffer.from(bytes.subarray(0, bytes.length & ~1));
    return withoutMarks(Buffer.from((bigEndian ? units.swap16() : units).toString("utf16le")));
  }
  return bytes.subarray(0, 3).equals(UTF8_MARK) ? bytes.subarray(3) : bytes;
}

/** A text file as editors save it: UTF-8 or UTF-16, or else Latin-1. */
export function decodeText(bytes: Buffer): string {
  const plain = withoutMarks(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(plain);
  } catch {
    return plain.toString("latin1");
  }
}
