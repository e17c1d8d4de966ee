import { type Command, InvalidArgumentError, Option } from "commander";
import { withExample } from "./example.ts";
import { parseNumber } from "./values.ts";

export function addTestCommand(program: Command): Command {
  const command = program
    .command("test")
    .summary("run programs and compare their output")
    .description(
      "Runs each NAME.c or NAME.ts, with the flags in NAME.args if there is one, and compares what it prints with NAME.out. It boots each kernel NAME.elf too. NAME.in, if there is one, is typed at the console.",
    )
    .argument("<path...>", "folders to search, or single programs or kernels")
    .option("--with <file...>", "link these files into each program; give it after the paths")
    .option(
      "--seeds <n>",
      "repeat each program under this many preemption timings: --timing-seed 1 to <n>",
      between(0, 1e6),
      0,
    )
    .option("--update", "write the .out of each program that runs without an error")
    .addOption(
      new Option("--format <name>", "the form of the results")
        .choices(["text", "tap", "junit"])
        .default("text"),
    )
    .option("--jobs <n>", "programs to run at once (default: one for each core)", between(1, 256))
    .option("--max-steps <n>", "the step limit of each run, or 0 for none", between(0, 2 ** 53 - 1), 2e8)
    .option(
      "--timeout <seconds>",
      "the real time allowed for each run, or 0 for no limit",
      between(0, 1e6),
      30,
    );
  return withExample(command, "tests --with getmem.c");
}

function between(least: number, most: number): (text: string) => number {
  return (text) => {
    const value = parseNumber(text);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}
