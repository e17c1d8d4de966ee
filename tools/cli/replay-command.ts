import { existsSync } from "node:fs";
import { isatty } from "node:tty";
import { hasFormat } from "../base/files/kinds.ts";
import { checkFormat, checkWritable, writeNamedFile } from "../base/files/write.ts";
import { printable } from "../base/text/wording.ts";
import { UsageError } from "../base/usage-error.ts";
import type { InputFlags } from "../replay/input/choices.ts";
import { openTrace } from "../replay/input/open-trace.ts";
import { chartPage, chartSvg } from "../replay/output/chart.ts";
import { describeConventions } from "../replay/output/conventions.ts";
import { csvOf } from "../replay/output/csv.ts";
import { showResults } from "../replay/output/text.ts";
import type { Replayed } from "../replay/plan.ts";
import { replay } from "../replay/replay.ts";
import type { Trace } from "../replay/trace.ts";
import { notesOnPolicyFlags } from "./ineffective-flags.ts";
import { type PlanFlags, planFrom } from "./replay-plan.ts";
import { writeError, writeOut } from "./streams.ts";

interface ReplayFlags extends PlanFlags, InputFlags {
  readonly refs?: string;
  readonly json?: boolean;
  readonly csv?: boolean;
  readonly chart?: string;
}

const PROGRESS_MILLISECONDS = 500;
const DEFAULT_WIDTH = 100;

/** Returns the exit status. */
export async function replayCommand(file: string | undefined, flags: ReplayFlags): Promise<number> {
  const source = sourceOf(file, flags);
  const { plan, names } = await planFrom(flags);
  if (flags.chart !== undefined) {
    checkFormat("--chart", flags.chart, [".svg", ".html"]);
    checkWritable(flags.chart, file === undefined ? [] : [file]);
  }

  writeError(notesOnPolicyFlags(flags, names));

  const trace = await openTrace(source, flags);
  const result = await withProgress(trace, (onProgress) => replay(trace, plan, onProgress));
  const conventions = describeConventions(trace, plan, names, result.references);
  const lines = (texts: readonly string[]): string => `${texts.map(printable).join("\n")}\n`;

  if (flags.json || flags.csv) {
    writeError(lines(conventions));
    writeOut(flags.csv ? csvOf(result) : `${JSON.stringify(result.workingSet ?? result.rows, null, 2)}\n`);
  } else {
    const width = isatty(1) ? process.stdout.columns : DEFAULT_WIDTH;
    writeOut(lines([...conventions, "", ...showResults(result, width)]));
  }
  // How the trace was read comes last, where a long table cannot push it off the screen.
  writeError(lines(trace.describe()));
  for (const doubt of trace.doubts()) writeError(lines(`warning: ${doubt}`.split("\n")));
  if (flags.chart !== undefined) {
    const title = file ?? flags.refs ?? "standard input";
    writeNamedFile(
      flags.chart,
      hasFormat(flags.chart, ".svg") ? chartSvg(result, title) : chartPage(result, title, conventions),
    );
  }
  return 0;
}

function sourceOf(file: string | undefined, { refs }: ReplayFlags): Parameters<typeof openTrace>[0] {
  if (file !== undefined && refs !== undefined)
    throw new UsageError(
      `give a trace or --refs, not both; if ${file} is a reference, put them all in quotes`,
    );
  if (refs !== undefined) return { refs };
  if (file !== undefined && /^\w+([ ,]+\w+){2,}$/.test(file) && !existsSync(file))
    throw new UsageError(`there is no such file; for a reference string, write --refs "${file}"`);
  if (file !== undefined && file !== "-") return { file };
  if (file === undefined && isatty(0))
    throw new UsageError('name a trace file, or give the references: --refs "7 0 1 2"');
  return { stdin: true };
}

/** On a terminal, shows how far long work has got. */
async function withProgress(
  trace: Trace,
  work: (onProgress?: () => void) => Promise<Replayed>,
): Promise<Replayed> {
  if (!isatty(2)) return work();
  const start = Date.now();
  let shownAt = start;
  try {
    return await work(() => {
      if (Date.now() - shownAt < PROGRESS_MILLISECONDS) return;
      shownAt = Date.now();
      const read = trace.progress();
      writeError(
        `\r\x1b[Kreplaying: ${read === undefined ? "" : `${Math.floor(100 * read)}% read, `}${Math.round((shownAt - start) / 1000)} s`,
      );
    });
  } finally {
    if (shownAt !== start) writeError("\r\x1b[K");
  }
}
