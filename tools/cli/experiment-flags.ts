import { type Command, Option } from "commander";
import { withExample } from "./example.ts";
import { parseNumber } from "./values.ts";

export function addExperimentCommand(program: Command): Command {
  const command = program
    .command("experiment")
    .summary("list the experiments, or run one")
    .description("Measures one effect on the kernel, in simulated time. With no name, lists the experiments.")
    .argument("[name]", "the experiment")

    .optionsGroup("Size (the list says which one an experiment takes):")
    .option("--frames <n>", "the machine's frames", parseNumber)
    .option("--pages <n>", "the pages of the process that forks", parseNumber)
    .option("--tlb-entries <n>", "the size of the TLB", parseNumber)
    .option("--leak <n>", "the buffers leaked each millisecond", parseNumber)

    .optionsGroup("Output:")
    .option("--json", "print JSON")
    .addOption(new Option("--csv", "print CSV").conflicts("json"))
    .option("--chart <file>", "draw the figures, as .svg");
  return withExample(command, "thrashing");
}
