// Bytes from a file or a pipe, read once and never held all at once.
import { open } from "node:fs/promises";

/** A chunk may be overwritten once the next has been asked for. */
export type Chunks = AsyncIterable<Buffer>;

export const CHUNK_BYTES = 1 << 20;
/** The format of a trace is decided from this much, however the input happens to be split. */
export const HEAD_BYTES = 1 << 16;

export interface Peeked {
  /** The first bytes, or all of a shorter input. */
  readonly head: Buffer;
  /** From the start, `head` included. */
  readonly chunks: Chunks;
}

export async function peek(source: Chunks, headBytes = HEAD_BYTES): Promise<Peeked> {
  const iterator = source[Symbol.asyncIterator]();
  const parts: Buffer[] = [];
  for (let length = 0; length < headBytes; ) {
    const next = await iterator.next();
    if (next.done) break;
    parts.push(Buffer.from(next.value));
    length += next.value.length;
  }
  const start = Buffer.concat(parts);

  async function* chunks(): Chunks {
    yield start;
    yield* { [Symbol.asyncIterator]: (): AsyncIterator<Buffer> => iterator };
  }
  return { head: start.subarray(0, headBytes), chunks: chunks() };
}

/** Two buffers take turns, so that one is filled while the other is parsed. */
export async function* fileChunks(name: string, onSize: (bytes: number) => void): AsyncGenerator<Buffer> {
  const file = await open(name);
  try {
    const status = await file.stat();
    if (status.isFile()) onSize(status.size);
    const buffers = [Buffer.allocUnsafe(CHUNK_BYTES), Buffer.allocUnsafe(CHUNK_BYTES)];
    let reading = file.read(buffers[0], 0, CHUNK_BYTES, null);
    for (let turn = 1; ; turn ^= 1) {
      const { buffer, bytesRead } = await reading;
      if (bytesRead === 0) return;
      reading = file.read(buffers[turn], 0, CHUNK_BYTES, null);
      // A failure is reported at the next turn, if there is one.
      reading.catch(() => {});
      yield buffer.subarray(0, bytesRead);
    }
  } finally {
    await file.close();
  }
}
