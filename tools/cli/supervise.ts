// Takes a run of `run` or `boot` to its end, with the observers that its flags ask for.

import { printable } from "../base/text/wording.ts";
import { renderFinding } from "../findings/render.ts";
import { renderExitStatus } from "../run/posix.ts";
import { renderRepeats, renderStatistics, renderWaiting } from "../run/summary.ts";
import type { RunOptions, SupervisedRun } from "../run/supervised-run.ts";
import { explain } from "../watch/commentary/explain.ts";
import { strace } from "../watch/commentary/strace.ts";
import { serveGdb } from "../watch/gdb/serve.ts";
import type { Session } from "../watch/gdb/session.ts";
import type { Ending } from "../watch/watched-run.ts";
import { isGoodEnd } from "../watch/watched-run.ts";
import { INTERRUPTED_STATUS, stopAtCtrlC } from "./ctrl-c.ts";
import type { ReportingFlags } from "./reporting-flags.ts";
import { reportTo, traceTo, watchForDumps } from "./run-outputs.ts";
import { useColour, writeError, writeOut } from "./streams.ts";

/** `keepElf` names a file that has the run's code, for gdb. */
type Flags = ReportingFlags & { readonly keepElf?: string };

/** `start` makes the run. Returns the exit status. */
export async function supervise(
  files: readonly string[],
  flags: Flags,
  start: (options: RunOptions) => SupervisedRun,
): Promise<number> {
  let gdb: Session | undefined;
  const run = start({
    ...flags,
    output: writeOut,
    finding: (finding): void => {
      writeError(`${renderFinding(finding, useColour())}\n`);
      gdb?.found(finding);
    },
  });
  const say = (line: string): void => {
    run.target.machine.console.flush();
    writeError(`${printable(line)}\n`);
  };
  const decoder = new TextDecoder();
  run.target.listen({
    printedError: (bytes): void => {
      run.target.machine.console.flush();
      writeError(decoder.decode(bytes, { stream: true }));
    },
  });
  if (flags.explain) explain(run.target, (line) => say(`    | ${line}`));
  const endStrace = flags.strace ? strace(run.target, say) : undefined;
  const dumps = watchForDumps(run, files, flags, say);
  const endTrace = flags.traceOut === undefined ? undefined : traceTo(run, flags.traceOut);
  const writeReport = flags.report === undefined ? undefined : reportTo(run, flags.report, files.join(" "));
  if (flags.gdb !== undefined) gdb = await serveGdb(run, flags.gdb, flags.keepElf, say);
  // Under gdb the machine may be waiting for a command, and gdb has a Ctrl-C of its own.
  const endWatch = gdb ? undefined : stopAtCtrlC(run);

  const report = run.finish();
  endWatch?.();
  endStrace?.();
  endTrace?.();
  dumps?.end(report);
  writeError(renderWaiting(report) + renderRepeats(report.findings) + renderExitStatus(report.exitStatus));
  // A kernel that has jumped wildly has no finding for what ends it.
  if (run.target.isWholeKernel && report.outcome === "panic") writeError("note: the run ended in a panic\n");
  if (flags.stats) writeError(renderStatistics(report.stats));
  writeReport?.(report);
  const status = statusOf(report);
  gdb?.exited(status);
  return status;
}

function statusOf({ outcome, findings, exitStatus }: Ending): number {
  if (exitStatus) return 1;
  if (outcome === "interrupted") return INTERRUPTED_STATUS;
  return isGoodEnd(outcome) && findings.every(({ severity }) => severity !== "error") ? 0 : 1;
}
