// What all commands share: the top of the help, the exit status, and how a mistake of the user's is reported.
import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { printableLines } from "../base/text/wording.ts";
import { UsageError } from "../base/usage-error.ts";
import { BAD_USAGE, writeError, writeOut } from "./streams.ts";

/** Parses the command line and acts on it. Each file in entries/ calls this, and adds its command to `program`. */
export function main(addCommands: (program: Command) => void): void {
  const program = new Command("xinu-mem")
    .description("Xinu's memory manager on an emulated PC.")
    .version(manifest.version)
    .addHelpText(
      "afterAll",
      "\nExit status: 0 for success, 1 if the program or dump is at fault,\n2 for bad usage or unreadable input.",
    )
    .showHelpAfterError("example: xinu-mem run main.c\n`xinu-mem --help` lists the commands")
    .configureOutput({ writeOut, writeErr: writeError })
    .exitOverride();
  addCommands(program);
  program.parseAsync().catch(reportBadUsage);
}

/** Makes an action for commander out of a function that returns the exit status. */
export function exitingWith<Args extends unknown[]>(
  command: (...args: Args) => number | Promise<number>,
): (...args: Args) => Promise<void> {
  return async (...args) => {
    process.exitCode = await command(...args);
  };
}

/** Any other error is a bug of ours, so it is thrown on, with its stack trace. */
function reportBadUsage(error: unknown): void {
  if (error instanceof CommanderError) {
    // Commander has printed its message already. It also throws, with the status 0, after --help and --version.
    process.exitCode = error.exitCode === 0 ? 0 : BAD_USAGE;
    return;
  }
  if (!(error instanceof UsageError)) throw error;
  const isFromCompiler = /\berror\b.*\n/i.test(error.message);
  writeError(`${isFromCompiler ? "" : "error: "}${printableLines(error.message)}\n`);
  process.exitCode = BAD_USAGE;
}
