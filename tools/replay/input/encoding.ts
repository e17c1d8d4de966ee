// Text as editors and shells save it.

import { type Chunks, type Peeked, peek } from "../../base/files/chunks.ts";
import { UsageError } from "../../base/usage-error.ts";

const ESCAPE = "\u001b";
/** Byte-order marks, zero-width characters and a terminal's colour codes. */
const INVISIBLE = new RegExp(`[\uFEFF\u200B\u200E\u200F\u2060]|${ESCAPE}\\[[\\d;]*[mK]`, "g");

/** The input with UTF-16 turned into UTF-8. Binary data is refused. */
export async function asText(input: Peeked): Promise<Peeked> {
  const encoding = utf16Of(input.head);
  const text = encoding ? await peek(transcoded(input.chunks, encoding)) : input;
  // A stray NUL further on is left for the error that gives its line.
  if (text.head.subarray(0, 24).includes(0))
    throw new UsageError(
      "it is neither text nor whole oracleGeneral records; --format oracleGeneral reads it as those anyway",
    );
  return text;
}

/** UTF-8, or else Latin-1, without what is invisible. */
export function decodeLine(bytes: Buffer, start: number, end: number): string {
  const text = bytes.toString("utf8", start, end);
  return (text.includes("\uFFFD") ? bytes.toString("latin1", start, end) : text).replace(INVISIBLE, "");
}

function utf16Of(head: Buffer): string | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return "utf-16le";
  if (head[0] === 0xfe && head[1] === 0xff) return "utf-16be";
  // With no mark, the zero halves of ASCII characters give it away.
  const zeros = [0, 0];
  for (let at = 0; at < head.length; at++) if (head[at] === 0) zeros[at & 1]++;
  if (zeros[1] > head.length / 4 && zeros[0] < zeros[1] / 8) return "utf-16le";
  return zeros[0] > head.length / 4 && zeros[1] < zeros[0] / 8 ? "utf-16be" : undefined;
}

async function* transcoded(chunks: Chunks, encoding: string): Chunks {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, { stream: true }));
  if (decoder.decode() !== "")
    throw new UsageError("it is truncated: its UTF-16 text ends in half a character");
}
