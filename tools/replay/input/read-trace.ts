// From bytes to batches of references, in whichever format they are.

import { type Chunks, peek } from "../../base/files/chunks.ts";
import { UsageError } from "../../base/usage-error.ts";
import { type Batch, type Trace, WRITE } from "../trace.ts";
import type { Choices } from "./choices.ts";
import { unpacked } from "./containers.ts";
import { detectText, type TextFormat } from "./detect.ts";
import { type Doubt, describeDoubt } from "./doubts.ts";
import { asText } from "./encoding.ts";
import { LineParser } from "./lines.ts";
import { looksLikeOracle, oracleBatches } from "./oracle-general.ts";
import { nameWithSpace } from "./own-reader.ts";
import { References } from "./references.ts";
import { sampleOf } from "./sample.ts";
import { withoutLines } from "./skip-lines.ts";
import { END_MARK, nameInDecimal } from "./values.ts";

const DEFAULT_PAGE_SIZE = 4096;
const SHOWN_REFERENCES = 8;

interface Contents extends Pick<Trace, "format" | "pageSize" | "batches" | "nameOf"> {
  /** How it is read, in words that follow "Read as". */
  readonly form: string;
  /** Called after the last batch. */
  finish?(references: number): void;
}

export async function readTrace(chunks: Chunks, choices: Choices): Promise<Omit<Trace, "progress">> {
  const notes: string[] = [];
  const doubts: Doubt[] = [];
  const { form, finish, ...trace } = await readContents(chunks, choices, notes, doubts);
  if (trace.pageSize === null && choices.pageSize !== undefined)
    notes.push("--page-size has no effect, since the trace holds pages and not addresses");

  const first: string[] = [];
  let references = 0;
  /** Leaves out empty batches, and refuses a trace that has no others. */
  async function* batches(): AsyncGenerator<Batch> {
    for await (const batch of withAdvice(trace.batches, doubts)) {
      const { low, high, flags, length } = batch;
      for (let at = 0; at < length && first.length < SHOWN_REFERENCES; at++)
        first.push(`${trace.nameOf(low[at], high[at])}${flags[at] & WRITE ? " (write)" : ""}`);
      references += length;
      if (length > 0) yield batch;
    }
    if (references === 0) throw new UsageError(`it holds no references${whyEmpty(trace.format, choices)}`);
    finish?.(references);
  }
  return {
    ...trace,
    notes,
    batches: batches(),
    describe: () => [
      `Read as ${form}.`,
      `Its pages: ${first.join(", ")}${references > first.length ? ", ..." : ""}`,
    ],
    doubts: () => doubts.map(describeDoubt),
  };
}

/** A line that cannot be read suggests that a doubt was settled wrongly, so the error repeats the doubts. */
async function* withAdvice(batches: AsyncIterable<Batch>, doubts: readonly Doubt[]): AsyncGenerator<Batch> {
  try {
    yield* batches;
  } catch (error) {
    if (!(error instanceof UsageError) || doubts.length === 0) throw error;
    const [fault] = error.message.split("; --format");
    throw new UsageError([fault, ...doubts.map((doubt) => `note: ${describeDoubt(doubt)}`)].join("\n"));
  }
}

async function readContents(
  chunks: Chunks,
  choices: Choices,
  notes: string[],
  doubts: Doubt[],
): Promise<Contents> {
  const { format, columns, skipLines = 0, pageSize = DEFAULT_PAGE_SIZE } = choices;
  const input = await unpacked(chunks);
  if (format ? format === "oracleGeneral" : looksLikeOracle(input.head)) {
    if (input.head.length > 0 && !input.head.includes(0))
      throw new UsageError("it is text, not oracleGeneral records");
    if (columns || skipLines > 0)
      throw new UsageError("it is oracleGeneral records, which have no lines or columns");
    const batches = oracleBatches(input.chunks);
    return {
      format: "oracleGeneral",
      form: "binary records",
      pageSize: null,
      batches,
      nameOf: nameInDecimal,
    };
  }
  const whole = await asText(input);
  const text = skipLines > 0 ? await peek(withoutLines(whole.chunks, skipLines)) : whole;
  const out = new References(pageSize);
  const detected = detectText(sampleOf(text.head, skipLines + 1), { ...choices, out, notes, doubts });
  const { reader, preamble, values, runs } = detected;
  const keepsComments = detected.format === "csv" || detected.format === "lackey";
  const batches = new LineParser(reader, out, preamble, keepsComments, skipLines + 1).batches(
    text.chunks,
    notes,
  );
  const nameOf = values ? values.nameOf.bind(values) : nameWithSpace;
  return {
    format: detected.format,
    form: formOf(detected),
    pageSize: !values || values.areAddresses ? pageSize : null,
    batches: runs ? runs.expanded(batches) : batches,
    nameOf: runs ? (low, high): string => runs.nameOf(low, high, nameOf) : nameOf,
    finish(references: number): void {
      if (values?.isClosed) notes.push(`took the closing ${END_MARK} for the end of the trace`);
      const doubt = detected.doubtOfTotal?.(references);
      if (doubt) doubts.push(doubt);
    },
  };
}

function formOf({ format, layout, values }: TextFormat): string {
  const base = !values || values.notation === "addresses" ? "hexadecimal" : "decimal";
  const items = values?.areNamed
    ? "page names"
    : `${base} ${values?.notation === "numbers" ? "page numbers" : "addresses"}`;
  if (layout) return `rows of ${layout.columns}, with ${items}`;
  return format === "lackey" || format === "xinu-mem"
    ? `${format} records, with ${items}`
    : `a list of ${items}`;
}

function whyEmpty(format: string, { skipLines }: Choices): string {
  if (skipLines) return ` after line ${skipLines}`;
  if (format === "lackey") return ": run lackey with --trace-mem=yes";
  return format === "xinu-mem" ? ": the run touched no private heap" : "";
}
