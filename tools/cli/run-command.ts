import { resolve } from "node:path";
import { gzipSync } from "node:zlib";
import type { Config } from "../../kernel/config.ts";
import { observe } from "../../kernel/events.ts";
import type { DumpFiles } from "../dump/core/dump-files.ts";
import { checkWritable, OutputFile, writeNamedFile } from "../files/write.ts";
import type { Session } from "../gdb/session.ts";
import { recordTrace } from "../replay/record.ts";
import { explain } from "../report/explain.ts";
import { position, renderFinding } from "../report/render.ts";
import { scriptFrames } from "../report/script-frames.ts";
import { strace } from "../report/strace.ts";
import { renderRepeats, renderStatistics } from "../report/summary.ts";
import { printable, printableLines } from "../report/wording.ts";
import type { LoadedProgram } from "../run/program.ts";
import { type CheckOptions, type Report, Run } from "../run/run.ts";
import { UsageError } from "../usage-error.ts";
import { INTERRUPTED_STATUS, stopAtCtrlC } from "./ctrl-c.ts";
import { idleModeFlags, idlePolicyFlags } from "./idle-flags.ts";
import { setUpRun } from "./run-setup.ts";
import { useColour, writeError, writeOut } from "./streams.ts";

export interface RunFlags extends Partial<Config>, CheckOptions {
  readonly strace?: boolean;
  readonly explain?: boolean;
  readonly stats?: boolean;
  readonly report?: string;
  readonly dump?: string;
  readonly traceOut?: string;
  readonly gdb?: number;
  readonly O?: string;
  readonly D?: string[];
  readonly I?: string[];
  readonly cc?: string;
  readonly course?: string;
  readonly file?: string[];
  readonly portable?: boolean;
  readonly keepElf?: string;
}

/** Returns the exit status. */
export async function runCommand(files: readonly string[], flags: RunFlags): Promise<number> {
  const { config, profile, makePolicy, load } = await setUpRun(files, flags);
  if (flags.errorOnLeak && !flags.check)
    throw new UsageError("--error-on-leak needs the checker, so not --no-check");
  checkOutputs(files, flags);
  writeError(idlePolicyFlags(flags, [config.policy]) + idleModeFlags(flags, config));
  const program = await load((warnings) => writeError(printableLines(warnings)));
  if (flags.keepElf !== undefined) {
    if (!program.code) throw new UsageError("--keep-elf needs a C program");
    writeNamedFile(flags.keepElf, program.code.elf.bytes);
  }

  if (!program.code) reportLateErrors(program);

  let gdb: Session | undefined;
  const run = new Run(program, config, {
    ...flags,
    ownPolicy: makePolicy?.(),
    profile,
    output: writeOut,
    finding: (finding): void => {
      writeError(`${renderFinding(finding, useColour())}\n`);
      gdb?.found(finding);
    },
  });
  const say = (line: string): void => {
    run.kernel.machine.console.flush();
    writeError(`${printable(line)}\n`);
  };
  if (flags.explain) explain(run.kernel, (line) => say(`    | ${line}`));
  const endStrace = flags.strace ? strace(run.kernel, program.code, run.locator, say) : undefined;
  const dumps = await watchForDumps(run, files, flags, say);
  const endTrace = flags.traceOut === undefined ? undefined : traceTo(run, flags.traceOut);
  const page = /\.html?$/i.test(flags.report ?? "")
    ? (await import("../page/page.ts")).recordPage(run, files.join(" "))
    : undefined;
  if (flags.gdb !== undefined)
    gdb = await (await import("../gdb/serve.ts")).serveGdb(run, flags.gdb, flags.keepElf, say);

  // Under gdb the machine may be waiting for a command, and gdb has a Ctrl-C of its own.
  const endWatch = gdb ? undefined : stopAtCtrlC(run);
  const report = run.finish();
  endWatch?.();
  endStrace?.();
  endTrace?.();
  dumps?.end(report);
  writeError(renderRepeats(report.findings));
  if (flags.stats) writeError(renderStatistics(report.stats));
  if (flags.report !== undefined)
    writeNamedFile(flags.report, page?.(report) ?? `${JSON.stringify(report, null, 2)}\n`);
  const status = statusOf(report);
  gdb?.exited(status);
  return status;
}

function statusOf({ outcome, findings }: Report): number {
  if (outcome === "interrupted") return INTERRUPTED_STATUS;
  return outcome === "completed" && findings.every(({ severity }) => severity !== "error") ? 0 : 1;
}

/** A TypeScript program's promises and timers come due only after the machine has stopped. */
function reportLateErrors({ positionMap }: LoadedProgram): void {
  process.on("uncaughtException", (error) => {
    const [frame] = error instanceof Error ? scriptFrames(error, positionMap) : [];
    if (!frame) throw error;
    writeError(
      `error: ${position(frame)}: after the run, a promise or a timer threw ${printable(String(error))}\n`,
    );
    process.exit(1);
  });
}

/** Returns a function that finishes the file. */
function traceTo(run: Run, name: string): () => void {
  const file = new OutputFile(name);
  const flush = recordTrace(run.kernel, (text) =>
    file.write(name.endsWith(".gz") ? gzipSync(text, { level: 1 }) : text),
  );
  return () => {
    flush();
    file.close();
  };
}

async function watchForDumps(
  run: Run,
  files: readonly string[],
  { dump }: RunFlags,
  say: (line: string) => void,
): Promise<DumpFiles | undefined> {
  if (dump !== undefined) {
    const { DumpFiles } = await import("../dump/core/dump-files.ts");
    return new DumpFiles(run, dump, files, say);
  }
  let noted = false;
  observe(run.kernel.on, {
    dumpRequested: (): void => {
      if (!noted) say("note: the program calls memdump; add --dump FILE to have its dumps written");
      noted = true;
    },
  });
  return undefined;
}

function checkOutputs(files: readonly string[], { report, keepElf, dump, traceOut }: RunFlags): void {
  if (report !== undefined && !/\.(json|html?)$/i.test(report))
    throw new UsageError(`--report takes a file whose name ends in .json or .html, not ${report}`);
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
