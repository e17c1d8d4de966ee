import { csv, type Value } from "../../base/text/csv.ts";
import type { Replayed, Row, Step } from "../plan.ts";

/** One line for each row, or for each of its steps, or for each sample of the working set. */
export function csvOf({ rows, workingSet }: Replayed): string {
  if (workingSet)
    return csv(
      ["reference", "size"],
      workingSet.samples.map(({ reference, size }) => [reference, size]),
    );
  if (rows[0].steps)
    return csv(
      ["policy", "frames", "reference", "page", "write", "fault", "victim", "writebacks", "hand", "contents"],
      rows.flatMap((row) => (row.steps ?? []).map((step, index) => stepLine(row, step, index))),
    );
  const headings = ["policy", "frames", "references", "faults", "writebacks", "optimal"] as const;
  return csv(
    headings,
    rows.map((row) => headings.map((field) => row[field])),
  );
}

function stepLine({ policy, frames }: Row, step: Step, index: number): Value[] {
  const contents = step.frames.flatMap((held) => held?.page ?? []).join(" ");
  return [
    policy,
    frames,
    index + 1,
    step.page,
    Number(step.write),
    Number(step.fault),
    step.victim,
    step.writebacks,
    step.hand,
    contents,
  ];
}
