import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { printableLines } from "../base/text/wording.ts";
import { UsageError } from "../base/usage-error.ts";
import { addExamples } from "./examples.ts";
import { addExerciseCommand } from "./exercise-flags.ts";
import { addExperimentCommand } from "./experiment-flags.ts";
import { addInspectCommand } from "./inspect-flags.ts";
import { addReplayCommand } from "./replay-flags.ts";
import { addRunCommand } from "./run-flags.ts";
import { BAD_USAGE, writeError, writeOut } from "./streams.ts";
import { addTestCommand } from "./test-flags.ts";

const program = new Command("xinu-mem")
  .description("Xinu's memory manager on an emulated PC.")
  .version(manifest.version)
  .addHelpText(
    "afterAll",
    "\nExit status: 0 for success, 1 if the program or dump is at fault,\n2 for bad usage or unreadable input.",
  )
  .configureOutput({ writeOut, writeErr: writeError })
  .exitOverride();

// Each command's own code is loaded only when it runs.
addRunCommand(program);
addReplayCommand(program);
addInspectCommand(program);
addTestCommand(program);
addExerciseCommand(program);
addExperimentCommand(program);
addExamples(program);

program.parseAsync().catch((error: unknown): void => {
  if (error instanceof UsageError)
    writeError(`${/\berror\b.*\n/i.test(error.message) ? "" : "error: "}${printableLines(error.message)}\n`);
  else if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : BAD_USAGE;
});
