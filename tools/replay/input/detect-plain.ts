// Describes a text that has no header: as rows with columns, or as a list.
import type { Choices } from "./choices.ts";
import { countLines, countsDoubt, lastCountDoubt } from "./detect-counts.ts";
import { checkIsList, chooseColumns, columnsOfRows, detectRows, valuesDoubt } from "./detect-layout.ts";
import { checkHasNoThousands, checkIsNotProse, detectList, runTogetherDoubt } from "./detect-list.ts";
import { detectNotation, notationNamed, notationOfPages } from "./detect-notation.ts";
import { Ambiguous, type Doubt } from "./doubts.ts";
import type { Layout } from "./layout.ts";
import type { ListStyle } from "./list-reader.ts";
import { columnOf, type SampleLine } from "./sample.ts";
import type { Body } from "./titles.ts";
import type { Notation } from "./values.ts";

export type Plain = Layout | { readonly notation: Notation; readonly style: ListStyle };

/** Lines that look like counts take no part in the decision, and all advice says to skip them. */
export function detectPlain(body: Body, choices: Choices, notes: string[], doubts: Doubt[]): Plain {
  const counts = body.lines.slice(
    0,
    choices.skipLines === undefined && choices.format !== "names" ? countLines(body.lines) : 0,
  );
  const lines = body.lines.slice(counts.length);
  const lastCount = counts.at(-1)?.number;
  const skipping = ({ question, readings }: Doubt): Doubt => ({
    question,
    readings: readings.map(({ when, flags }) =>
      lastCount
        ? {
            when: `${when}, after the counts that end on line ${lastCount}`,
            flags: `--skip-lines ${lastCount} ${flags}`,
          }
        : { when, flags },
    ),
  });
  const together = choices.format || choices.pageSize ? undefined : runTogetherDoubt(lines);
  const found = together ? [together] : [];
  try {
    if (together && !/^(?:\d{1,19}|[a-f]{8,16})$/i.test(lines[0].words[0])) throw new Ambiguous(together);
    const plain = describe(lines, body.titles.at(-1)?.words ?? [], choices, notes, found);
    doubts.push(...found.map(skipping), ...(lastCount ? [countsDoubt(counts)] : []));
    return plain;
  } catch (error) {
    throw error instanceof Ambiguous ? new Ambiguous(skipping(together ?? error.doubt)) : error;
  }
}

function describe(
  lines: readonly SampleLine[],
  heading: readonly string[],
  { format, pageSize }: Choices,
  notes: string[],
  doubts: Doubt[],
): Plain {
  const words = lines.flatMap((line) => line.words);
  const rows = detectRows(lines);
  // Further fields, such as a size or a thread, say nothing about the notation of the address.
  const addresses = rows && columnOf(lines, rows.addresses[0]);
  const isNarrowed =
    rows &&
    addresses?.some((word) => word.length >= 6 || /^0x/i.test(word) || (pageSize && lines.length > 1));
  const telling = isNarrowed && addresses ? [...addresses, ...columnOf(lines, rows.operation)] : words;
  const decimalFlags = rows && `--columns ${columnsOfRows(rows, "decimal-address", rows.addresses[0])}`;
  const notation =
    notationNamed(format) ??
    (format ? notationOfPages(words) : detectNotation(telling, { pageSize, decimalFlags, doubts }));

  if (rows && notation.endsWith("addresses")) {
    const columns = chooseColumns(lines, rows, notation, doubts);
    // A size may follow on some rows only. Pin's further fields may be any text.
    return {
      columns,
      notation,
      mostFields: columns.length > 4 ? Number.POSITIVE_INFINITY : columns.length + 1,
    };
  }
  if (!format) {
    if (notation === "numbers" || notation === "decimal-addresses")
      checkHasNoThousands(lines, notationNamed(notation) ?? "pages");
    checkIsList(lines, notation === "names" ? [] : heading, notation, doubts);
    const doubt = notation === "numbers" && (valuesDoubt(lines) ?? lastCountDoubt(lines));
    if (doubt) doubts.push(doubt);
    if (notation === "names") checkIsNotProse(lines, notes);
  }
  return { notation, style: detectList(lines, notation, format !== undefined, notes) };
}
