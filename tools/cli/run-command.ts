import { writeNamedFile } from "../base/files/write.ts";
import { printable, printableLines } from "../base/text/wording.ts";
import { UsageError } from "../base/usage-error.ts";
import { scriptFrames } from "../binary/script-frames.ts";
import { position } from "../findings/render.ts";
import type { LoadedProgram } from "../load/program.ts";
import { Run } from "../run/run.ts";
import { notesOnModeFlags, notesOnPolicyFlags } from "./ineffective-flags.ts";
import { keyboard } from "./keyboard.ts";
import type { RunFlags } from "./run-flags.ts";
import { checkReporting } from "./run-outputs.ts";
import { setUpRun } from "./run-setup.ts";
import { writeError } from "./streams.ts";
import { supervise } from "./supervise.ts";

/** Returns the exit status. */
export async function runCommand(files: readonly string[], flags: RunFlags): Promise<number> {
  const { config, profile, makePolicy, load } = await setUpRun(files, flags);
  checkReporting(files, flags);
  writeError(notesOnPolicyFlags(flags, [config.policy]) + notesOnModeFlags(flags, config));
  const program = await load((warnings) => writeError(printableLines(warnings)));
  if (flags.keepElf !== undefined) {
    if (!program.code) throw new UsageError("--keep-elf needs a C program");
    writeNamedFile(flags.keepElf, program.code.elf.bytes);
  }

  if (!program.code) reportLateErrors(program);

  return supervise(files, flags, (options) => {
    const keys = keyboard(() => run);
    const run: Run = new Run(program, config, { ...options, ownPolicy: makePolicy?.(), profile, keys });
    return run;
  });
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
