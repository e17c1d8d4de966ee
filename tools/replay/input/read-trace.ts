// From bytes to batches of references, in whichever format they are.

import type { Chunks } from "../../base/files/chunks.ts";
import { UsageError } from "../../base/usage-error.ts";
import type { Batch, Trace } from "../trace.ts";
import { unpacked } from "./containers.ts";
import { type Choices, detectText } from "./detect.ts";
import { asText } from "./encoding.ts";
import { FORMAT_NAMES } from "./format-names.ts";
import { LineParser, quoted } from "./lines.ts";
import { looksLikeOracle, oracleBatches } from "./oracle-general.ts";
import { nameWithSpace } from "./own-reader.ts";
import { References } from "./references.ts";
import { sampleOf } from "./sample.ts";
import { nameInDecimal } from "./values.ts";

const DEFAULT_PAGE_SIZE = 4096;
const LARGEST_PAGE_SIZE = 2 ** 30;

export function checkChoices({ format, pageSize }: { format?: string; pageSize?: number }): Choices {
  const name = FORMAT_NAMES.find((known) => known.toLowerCase() === format?.toLowerCase());
  if (format !== undefined && !name)
    throw new UsageError(`there is no format ${quoted(format)}: --format takes ${FORMAT_NAMES.join(", ")}`);
  const size = pageSize ?? DEFAULT_PAGE_SIZE;
  if (!Number.isInteger(size) || size < 1 || size > LARGEST_PAGE_SIZE || size & (size - 1))
    throw new UsageError(`--page-size must be a power of two from 1 to ${LARGEST_PAGE_SIZE}, not ${size}`);
  return { format: name, pageSize };
}

export async function readTrace(chunks: Chunks, choices: Choices): Promise<Omit<Trace, "progress">> {
  const notes: string[] = [];
  const trace = await readContents(chunks, choices, notes);
  if (trace.pageSize === null && choices.pageSize !== undefined) {
    const hint =
      trace.format === "oracleGeneral" ? "" : "; for addresses, give --format addresses or decimal-addresses";
    notes.push(`--page-size has no effect, since the trace holds pages${hint}`);
  }
  return { ...trace, notes, batches: notEmpty(trace.batches, trace.format) };
}

async function readContents(
  chunks: Chunks,
  choices: Choices,
  notes: string[],
): Promise<Omit<Trace, "progress" | "notes">> {
  const input = await unpacked(chunks);
  if (choices.format ? choices.format === "oracleGeneral" : looksLikeOracle(input.head)) {
    if (input.head.length > 0 && !input.head.includes(0))
      throw new UsageError("it is text, not oracleGeneral records");
    return {
      format: "oracleGeneral",
      pageSize: null,
      batches: oracleBatches(input.chunks),
      nameOf: nameInDecimal,
    };
  }
  const text = await asText(input);
  const pageSize = choices.pageSize ?? DEFAULT_PAGE_SIZE;
  const out = new References(Math.log2(pageSize));
  const { format, reader, preamble, values } = detectText(sampleOf(text.head), { ...choices, out, notes });
  const parser = new LineParser(reader, out, preamble, format === "csv" || format === "lackey");
  return {
    format,
    pageSize: !values || values.areAddresses ? pageSize : null,
    batches: parser.batches(text.chunks, notes),
    nameOf: values ? values.nameOf.bind(values) : nameWithSpace,
  };
}

/** Leaves out empty batches, and refuses a trace that has no others. */
async function* notEmpty(batches: AsyncIterable<Batch>, format: string): AsyncGenerator<Batch> {
  let isEmpty = true;
  for await (const batch of batches) {
    if (batch.length === 0) continue;
    isEmpty = false;
    yield batch;
  }
  if (!isEmpty) return;
  const hint = format === "lackey" ? ": run lackey with --trace-mem=yes" : "";
  throw new UsageError(
    `it holds no references${format === "xinu-mem" ? ": the run touched no private heap" : hint}`,
  );
}
