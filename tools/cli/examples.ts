import type { Command } from "commander";

/** A typical use of each command. */
const EXAMPLES: Readonly<Record<string, string>> = {
  run: "main.c --frames 8 --stats",
  replay: '--refs "7 0 1 2 0 3" --frames 3 --policy fifo,lru',
  inspect: "run.core --free-list --pools",
  test: "tests --with getmem.c",
  exercise: "first-fit",
  experiment: "thrashing",
};

/** Shows an example in each command's help, and after a mistake in its arguments. */
export function addExamples(program: Command): void {
  program.showHelpAfterError("example: xinu-mem run main.c\n`xinu-mem --help` lists the commands");
  for (const command of program.commands) {
    const name = `xinu-mem ${command.name()}`;
    const example = `${name} ${EXAMPLES[command.name()]}`;
    command
      .addHelpText("after", `\nExample: ${example}`)
      .showHelpAfterError(`example: ${example}\n\`${name} --help\` lists the flags`);
  }
}
