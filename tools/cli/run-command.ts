import { writeNamedFile } from "../base/files/write.ts";
import { printable, printableLines } from "../base/text/wording.ts";
import { UsageError } from "../base/usage-error.ts";
import { scriptFrames } from "../binary/script-frames.ts";
import { position, renderFinding } from "../findings/render.ts";
import type { LoadedProgram } from "../load/program.ts";
import { type Report, Run } from "../run/run.ts";
import { renderRepeats, renderStatistics } from "../run/summary.ts";
import { explain } from "../watch/commentary/explain.ts";
import { strace } from "../watch/commentary/strace.ts";
import { serveGdb } from "../watch/gdb/serve.ts";
import type { Session } from "../watch/gdb/session.ts";
import { INTERRUPTED_STATUS, stopAtCtrlC } from "./ctrl-c.ts";
import { notesOnModeFlags, notesOnPolicyFlags } from "./ineffective-flags.ts";
import type { RunFlags } from "./run-flags.ts";
import { checkOutputs, reportTo, traceTo, watchForDumps } from "./run-outputs.ts";
import { setUpRun } from "./run-setup.ts";
import { useColour, writeError, writeOut } from "./streams.ts";

/** Returns the exit status. */
export async function runCommand(files: readonly string[], flags: RunFlags): Promise<number> {
  const { config, profile, makePolicy, load } = await setUpRun(files, flags);
  if (flags.errorOnLeak && !flags.check)
    throw new UsageError("--error-on-leak needs the checker, so not --no-check");
  checkOutputs(files, flags);
  writeError(notesOnPolicyFlags(flags, [config.policy]) + notesOnModeFlags(flags, config));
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
  writeError(renderRepeats(report.findings));
  if (flags.stats) writeError(renderStatistics(report.stats));
  writeReport?.(report);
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
