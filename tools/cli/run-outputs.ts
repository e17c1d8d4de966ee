// The files that `run` writes.

import { resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { observe } from "../../kernel/core/events.ts";
import { hasFormat } from "../base/files/kinds.ts";
import { checkFormat, checkWritable, OutputFile, writeNamedFile } from "../base/files/write.ts";
import { UsageError } from "../base/usage-error.ts";
import type { Report, Run } from "../run/run.ts";
import { recordTrace } from "../run/trace-out.ts";
import { recordPage } from "../views/page/page.ts";
import { DumpFiles } from "./dump-files.ts";
import type { RunFlags } from "./run-flags.ts";

/** Refuses, before anything is compiled, an output that could not or should not be written. */
export function checkOutputs(files: readonly string[], { report, keepElf, dump, traceOut }: RunFlags): void {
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
export function reportTo(run: Run, name: string, title: string): (report: Report) => void {
  const render = hasFormat(name, ".html")
    ? recordPage(run, title)
    : (report: Report): string => `${JSON.stringify(report, null, 2)}\n`;
  return (report) => writeNamedFile(name, render(report));
}

/** Serves --trace-out. It returns a function that finishes the file. */
export function traceTo(run: Run, name: string): () => void {
  const file = new OutputFile(name);
  const flush = recordTrace(run.kernel, (text) =>
    file.write(name.endsWith(".gz") ? gzipSync(text, { level: 1 }) : text),
  );
  return () => {
    flush();
    file.close();
  };
}

/** Has the run's dumps written. Without --dump, it only tells the user that a call of memdump writes nothing. */
export function watchForDumps(
  run: Run,
  files: readonly string[],
  { dump }: RunFlags,
  say: (line: string) => void,
): DumpFiles | undefined {
  if (dump !== undefined) return new DumpFiles(run, dump, files, say);
  let noted = false;
  observe(run.kernel.on, {
    dumpRequested: (): void => {
      if (!noted) say("note: the program calls memdump; add --dump FILE to have its dumps written");
      noted = true;
    },
  });
  return undefined;
}
