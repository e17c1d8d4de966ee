import { checkFormat, checkWritable, writeNamedFile } from "../base/files/write.ts";
import { table } from "../base/text/table.ts";
import { printable } from "../base/text/wording.ts";
import { UsageError } from "../base/usage-error.ts";
import type { Experiment, SizeName } from "../experiments/experiment.ts";
import { EXPERIMENTS } from "../experiments/index.ts";
import { asChart, asCsv, asJson, asText } from "../experiments/output.ts";
import { flagFor } from "../run/ranges.ts";
import { writeOut } from "./streams.ts";

interface ExperimentFlags extends Partial<Record<SizeName, number>> {
  readonly json?: boolean;
  readonly csv?: boolean;
  readonly chart?: string;
}

const NAMES = EXPERIMENTS.map(({ name }) => name).join(", ");

/** Returns the exit status. */
export function experimentCommand(name: string | undefined, flags: ExperimentFlags): number {
  if (name === undefined) listExperiments(flags);
  else runExperiment(name, flags);
  return 0;
}

function listExperiments(flags: ExperimentFlags): void {
  const [given] = Object.keys(flags);
  if (given) throw new UsageError(`${flagFor(given)} needs the name of an experiment: ${NAMES}`);
  const rows = EXPERIMENTS.map(({ name, size, question }) => [
    name,
    `${flagFor(size.name)} ${size.usual}`,
    question,
  ]);
  writeOut(
    `${table(["name", "size", "question"], rows).join("\n")}\n\nRun one with: xinu-mem experiment NAME\n`,
  );
}

function runExperiment(name: string, flags: ExperimentFlags): void {
  const experiment = EXPERIMENTS.find((candidate) => candidate.name === name);
  if (!experiment) throw new UsageError(`there is no experiment ${printable(name)}; choose from ${NAMES}`);
  const size = sizeFor(experiment, flags);
  if (flags.chart !== undefined) {
    checkFormat("--chart", flags.chart, [".svg"]);
    checkWritable(flags.chart, []);
  }

  const rows = experiment.measure(size);
  if (flags.json) writeOut(asJson(experiment, size, rows));
  else writeOut(flags.csv ? asCsv(experiment, rows) : asText(experiment, size, rows));
  if (flags.chart !== undefined) writeNamedFile(flags.chart, asChart(experiment, rows));
}

function sizeFor({ name, size }: Experiment, flags: ExperimentFlags): number {
  const flag = flagFor(size.name);
  const stray = EXPERIMENTS.map((other) => other.size.name).find(
    (key) => key !== size.name && flags[key] !== undefined,
  );
  if (stray) throw new UsageError(`the experiment ${name} takes ${flag}, not ${flagFor(stray)}`);

  const value = flags[size.name] ?? size.usual;
  if (!Number.isInteger(value) || value < size.least || value > size.most)
    throw new UsageError(`${flag} must be a whole number from ${size.least} to ${size.most}, not ${value}`);
  if (size.name === "tlbEntries" && !Number.isInteger(Math.log2(value)))
    throw new UsageError(`${flag} must be a power of two, not ${value}`);
  return value;
}
