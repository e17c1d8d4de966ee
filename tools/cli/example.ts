import type { Command } from "commander";

/** Shows a typical use of a command in its help, and after a mistake in its arguments. */
export function withExample(command: Command, args: string): Command {
  const name = `xinu-mem ${command.name()}`;
  return command
    .addHelpText("after", `\nExample: ${name} ${args}`)
    .showHelpAfterError(`example: ${name} ${args}\n\`${name} --help\` lists the flags`);
}
