// The files that `run` and `boot` write.

import { resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { hasFormat } from "../base/files/kinds.ts";
import { checkFormat, checkWritable, OutputFile, writeNamedFile } from "../base/files/write.ts";
import { UsageError } from "../base/usage-error.ts";
import type { SupervisedRun } from "../run/supervised-run.ts";
import { recordTrace } from "../run/trace-out.ts";
import { recordPage } from "../views/page/page.ts";
import type { Ending, WatchedRun } from "../watch/watched-run.ts";
import { DumpFiles } from "./dump-files.ts";
import type { ReportingFlags } from "./reporting-flags.ts";

/** Refuses, before anything is compiled, an output that could not or should not be written. */
export function checkReporting(files: readonly string[], flags: ReportingFlags & { keepElf?: string }): void {
  const { report, keepElf, dump, traceOut } = flags;
  if (flags.errorOnLeak && !flags.check)
    throw new UsageError("--error-on-leak needs the checker, so not --no-check");
  if (report !== undefined) checkFormat("--report", report, [".json", ".html"]);
  const flagsByPath = new Map<string, string>();
  for (const [flag, output] of Object.entries({
    "--report": report,
    "--keep-elf": keepElf,
    "--dump": dump,
    "--trace-out": traceOut,
  })) {
    if (output === undefined) continue;
    if (output === "") throw new UsageError(`${flag} needs the name of a file`);
    // `--keep-elf main.c util.c` must not cost anyone their main.c.
    if (/\.([chs]|[cm]?[jt]s)$/i.test(output))
      throw new UsageError(`${flag} would overwrite ${output}, which is named like a source file`);
    const earlier = flagsByPath.get(resolve(output));
    if (earlier) throw new UsageError(`${earlier} and ${flag} cannot both write ${output}`);
    flagsByPath.set(resolve(output), flag);
    checkWritable(output, files);
  }
}

/**
 * Serves --report. Call it before the run, all of which a page must record. It returns a function that writes
 * the file.
 */
export function reportTo(run: WatchedRun, name: string, title: string): (report: Ending) => void {
  const render = hasFormat(name, ".html")
    ? recordPage(run, title)
    : (report: Ending): string => `${JSON.stringify(report, null, 2)}\n`;
  return (report) => writeNamedFile(name, render(report));
}

/** Serves --trace-out. It returns a function that finishes the file. */
export function traceTo(run: SupervisedRun, name: string): () => void {
  const file = new OutputFile(name);
  const flush = recordTrace(run, (text) =>
    file.write(name.endsWith(".gz") ? gzipSync(text, { level: 1 }) : text),
  );
  return () => {
    flush();
    file.close();
  };
}

/** Has the run's dumps written. Without --dump, it only tells the user that a call of memdump writes nothing. */
export function watchForDumps(
  run: WatchedRun,
  files: readonly string[],
  { dump }: ReportingFlags,
  say: (line: string) => void,
): DumpFiles | undefined {
  if (dump !== undefined) return new DumpFiles(run, dump, files, say);
  let noted = false;
  run.target.listen({
    dumpRequested: (): void => {
      if (!noted) say("note: the program calls memdump; add --dump FILE to have its dumps written");
      noted = true;
    },
  });
  return undefined;
}
