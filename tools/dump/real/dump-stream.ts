import { createReadStream, statSync } from "node:fs";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { MIB } from "../../../kernel/core/config.ts";
import { gzipDamage, isGzip } from "../../base/files/gzip.ts";
import { causeOf } from "../../base/files/read.ts";
import { UsageError } from "../../base/usage-error.ts";

/** A PC has no RAM between here and 4 GiB, only devices and firmware. */
export const MOST_DUMP_BYTES = 3584 * MIB;
/** Enough for the most program headers that an ELF file can have. */
const HEAD_BYTES = 4 * MIB;
/** What may follow the segments of a core: a checksum, or a table of sections. */
const MOST_TRAILING_BYTES = 4 * MIB;

/** A dump's bytes, inflated if need be. They are read once, in order, and never held all at once. */
export interface DumpStream {
  /** The first few MiB, or all of a shorter file. */
  readonly head: Buffer;
  /** From the start, `head` included. */
  readonly chunks: AsyncIterable<Buffer>;
}

export function checkDumpSize(bytes: number): void {
  if (bytes > MOST_DUMP_BYTES)
    throw new UsageError("it holds more than 3.5 GiB, which is the limit: start QEMU with a smaller -m");
}

/** Gives `read` the contents of a file or a pipe, and closes it afterwards. */
export async function withDumpStream<T>(file: string, read: (stream: DumpStream) => Promise<T>): Promise<T> {
  const source = createReadStream(file, { highWaterMark: MIB });
  try {
    let stream = await peek(source);
    checkDumpSize(statSync(file).size);
    if (isGzip(stream.head)) {
      // A failure reaches whoever reads the result, so the callback has nothing to do.
      stream = await peek(pipeline(stream.chunks, createGunzip({ chunkSize: MIB }), () => {}));
    }
    return await read(stream);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall) throw new UsageError(causeOf(error));
    throw gzipDamage(error) ?? error;
  } finally {
    source.destroy();
  }
}

/** The stream of a core whose last segment ends at `end`. It is refused as soon as it goes far beyond that. */
export function endingAt({ head, chunks }: DumpStream, end: number): DumpStream {
  async function* bounded(): AsyncGenerator<Buffer> {
    let length = 0;
    for await (const chunk of chunks) {
      length += chunk.length;
      if (length > end + MOST_TRAILING_BYTES)
        throw new UsageError(
          `it is damaged: it goes on far beyond the ${end} bytes that its headers describe`,
        );
      yield chunk;
    }
  }
  return { head, chunks: bounded() };
}

/** The whole stream in one piece. */
export async function collect({ chunks }: DumpStream, mostBytes: number): Promise<Buffer> {
  const parts: Buffer[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    length += chunk.length;
    if (length > mostBytes)
      throw new UsageError(`it is larger than ${mostBytes / MIB} MiB, which is the limit`);
    parts.push(chunk);
  }
  return Buffer.concat(parts);
}

async function peek(source: AsyncIterable<Buffer>): Promise<DumpStream> {
  const iterator = source[Symbol.asyncIterator]();
  const parts: Buffer[] = [];
  for (let length = 0; length < HEAD_BYTES; ) {
    const next = await iterator.next();
    if (next.done) break;
    parts.push(next.value);
    length += next.value.length;
  }
  const head = Buffer.concat(parts);

  async function* chunks(): AsyncGenerator<Buffer> {
    yield head;
    let length = head.length;
    for (let next = await iterator.next(); !next.done; next = await iterator.next()) {
      length += next.value.length;
      checkDumpSize(length);
      yield next.value;
    }
  }
  return { head, chunks: chunks() };
}
