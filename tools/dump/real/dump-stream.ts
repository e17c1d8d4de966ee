import { MIB } from "../../../kernel/core/config.ts";
import type { Chunks, Peeked } from "../../base/files/chunks.ts";
import { fileChunks, peek } from "../../base/files/chunks.ts";
import { inflated, isGzip } from "../../base/files/gzip.ts";
import { causeOf } from "../../base/files/read.ts";
import { UsageError } from "../../base/usage-error.ts";

/** A PC has no RAM between here and 4 GiB, only devices and firmware. */
export const MOST_DUMP_BYTES = 3584 * MIB;
/** Enough for the most program headers that an ELF file can have. */
const HEAD_BYTES = 4 * MIB;
/** What may follow the segments of a core: a checksum, or a table of sections. */
const MOST_TRAILING_BYTES = 4 * MIB;

const TOO_LARGE = "it holds more than 3.5 GiB, which is the limit: start QEMU with a smaller -m";

export function checkDumpSize(bytes: number): void {
  if (bytes > MOST_DUMP_BYTES) throw new UsageError(TOO_LARGE);
}

/** Gives `read` the contents of a file or a pipe, inflated if need be, and closes it afterwards. */
export async function withDumpStream<T>(file: string, read: (stream: Peeked) => Promise<T>): Promise<T> {
  const source = fileChunks(file, checkDumpSize);
  try {
    const packed = await peek(source);
    const contents = isGzip(packed.head) ? inflated(packed.chunks) : packed.chunks;
    return await read(await peek(limited(contents, MOST_DUMP_BYTES, TOO_LARGE), HEAD_BYTES));
  } catch (error) {
    throw (error as NodeJS.ErrnoException).syscall ? new UsageError(causeOf(error)) : error;
  } finally {
    await source.return(undefined);
  }
}

/** The stream of a core whose last segment ends at `end`. It is refused as soon as it goes far beyond that. */
export function endingAt({ head, chunks }: Peeked, end: number): Peeked {
  const refusal = `it is damaged: it goes on far beyond the ${end} bytes that its headers describe`;
  return { head, chunks: limited(chunks, end + MOST_TRAILING_BYTES, refusal) };
}

/** The whole stream in one piece. */
export async function collect({ chunks }: Peeked, mostBytes: number): Promise<Buffer> {
  const refusal = `it is larger than ${mostBytes / MIB} MiB, which is the limit`;
  const parts: Buffer[] = [];
  for await (const chunk of limited(chunks, mostBytes, refusal)) parts.push(Buffer.from(chunk));
  return Buffer.concat(parts);
}

/** Throws `refusal` in place of the chunk that goes beyond `mostBytes`. */
async function* limited(chunks: Chunks, mostBytes: number, refusal: string): Chunks {
  let length = 0;
  for await (const chunk of chunks) {
    length += chunk.length;
    if (length > mostBytes) throw new UsageError(refusal);
    yield chunk;
  }
}
