import { fstatSync } from "node:fs";
import { type Chunks, fileChunks } from "../../base/files/chunks.ts";
import { causeOf } from "../../base/files/read.ts";
import { UsageError } from "../../base/usage-error.ts";
import type { Batch, Trace } from "../trace.ts";
import { checkChoices, type InputFlags } from "./choices.ts";
import { readTrace } from "./read-trace.ts";

type Source = { file: string } | { stdin: true } | { refs: string };

/** Reads enough of a trace to know its format. The source is closed when the batches end or are abandoned. */
export async function openTrace(source: Source, options: InputFlags): Promise<Trace> {
  const choices = checkChoices(options);
  let size = 0;
  let bytesRead = 0;

  async function* counted(): AsyncGenerator<Buffer> {
    const onSize = (bytes: number): void => {
      size = bytes;
    };
    for await (const chunk of chunksOf(source, onSize)) {
      bytesRead += chunk.length;
      yield chunk;
    }
  }
  const chunks = counted();
  // Not awaited: a pipe may be in the middle of a read that never ends.
  const close = (): void => void chunks.return(undefined).catch(() => {});

  async function* explained(batches: AsyncIterable<Batch>): AsyncGenerator<Batch> {
    try {
      yield* batches;
    } catch (error) {
      throw explain(error, source);
    } finally {
      close();
    }
  }

  try {
    const trace = await readTrace(chunks, choices);
    const progress = (): number | undefined => (size > 0 ? Math.min(1, bytesRead / size) : undefined);
    return { ...trace, batches: explained(trace.batches), progress };
  } catch (error) {
    close();
    throw explain(error, source);
  }
}

/** `onSize` is told the size of a source that has one. */
async function* chunksOf(source: Source, onSize: (bytes: number) => void): Chunks {
  if ("file" in source) yield* fileChunks(source.file, onSize);
  else if ("refs" in source) yield Buffer.from(source.refs);
  else {
    const status = fstatSync(0);
    if (status.isFile()) onSize(status.size);
    yield* process.stdin;
  }
}

function explain(error: unknown, source: Source): unknown {
  if (!(error instanceof UsageError) && !(error as NodeJS.ErrnoException).syscall) return error;
  const name = "file" in source ? source.file : "refs" in source ? "--refs" : "standard input";
  return new UsageError(`cannot read ${name}: ${causeOf(error)}`);
}
