import { type Command, Option } from "commander";
import { FORMAT_NAMES } from "../replay/input/format-names.ts";
import { COLUMN_NAMES } from "../replay/input/layout.ts";
import { withExample } from "./example.ts";
import { POLICY_NAMES, policyOptions, USUAL_POLICIES } from "./policy-flags.ts";
import { parseBytes, parseCounts, parseNames, parseNumber } from "./values.ts";

export function addReplayCommand(program: Command): Command {
  const [chances, window, seed] = policyOptions("the policy random");
  const command = program
    .command("replay")
    .summary("compare page-replacement policies on a reference string or a trace")
    .description("Counts the faults and write-backs of page-replacement policies, on a trace or on --refs.")
    .argument("[trace]", "a file, gzipped or not, or - for standard input")

    .optionsGroup("Input:")
    .option("--refs <pages>", 'the references themselves: "7 0 1 2", "A B C" or "0W 1R"')
    .option("--format <name>", `${FORMAT_NAMES.join(", ")} (default: by content)`)
    .option(
      "--columns <names>",
      `what each field of a row is, with commas: ${COLUMN_NAMES.join(", ")}`,
      parseNames,
    )
    .option("--skip-lines <n>", "ignore the first <n> lines", parseNumber)
    .option(
      "--page-size <bytes>",
      "any size; with it, decimal numbers are addresses (default: 4096)",
      parseBytes,
    )

    .optionsGroup("What to simulate:")
    .option(
      "--frames <counts>",
      "required: 3, or 3,4, or 1-64, or 16-256:16 for every sixteenth",
      parseCounts,
    )
    .option(
      "--policy <names>",
      `any of ${POLICY_NAMES}, opt and .ts files, with commas, or all (default: ${USUAL_POLICIES.join(", ")})`,
      parseNames,
    )
    .option("--load-unmarked", "load a page with its use bit clear")
    .addOption(chances)
    .addOption(window)
    .addOption(seed)
    .option(
      "--period <n>",
      "for aging: the references between scans (default: as many as frames)",
      parseNumber,
    )
    .addOption(
      new Option(
        "--working-set <n>",
        "instead of policies: how many pages the last <n> references touched, over time",
      )
        .argParser(parseNumber)
        .conflicts(["frames", "policy", "steps"]),
    )

    .optionsGroup("Output:")
    .option("--steps", "show the frames after each reference")
    .option("--json", "print JSON")
    .addOption(new Option("--csv", "print CSV").conflicts("json"))
    .option("--chart <file>", "draw faults against frames, or the working set, as .svg or .html");
  return withExample(command, '--refs "7 0 1 2 0 3" --frames 3 --policy fifo,lru');
}
