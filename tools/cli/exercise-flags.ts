import type { Command } from "commander";
import { withExample } from "./example.ts";

export function addExerciseCommand(program: Command): Command {
  const command = program
    .command("exercise")
    .summary("list the exercises, or copy one out")
    .description(
      "Copies an exercise's task, starter and tests to a folder. With no name, lists the exercises.",
    )
    .argument("[name]", "the exercise")
    .argument("[folder]", "where to put it (default: its name)")
    .option("--solution", "copy the solution too, into solution/");
  return withExample(command, "first-fit");
}
