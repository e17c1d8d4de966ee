// `replay --steps`: the textbook's grid, with a column for each reference and a row for each frame.
import { policyNamed } from "../../../kernel/paging/policies/index.ts";
import { table } from "../../base/text/table.ts";
import { counted } from "../../base/text/wording.ts";
import type { Row, Step } from "../plan.ts";

const GAP = 2;

export function showGrid({ policy, frames }: Row, steps: readonly Step[], width: number): string[] {
  const hasWrites = steps.some(({ write }) => write);
  const hasHand = steps.some(({ hand }) => hand !== null);
  const labels = [
    "reference",
    ...steps[0].frames.map((_, frame) => `frame ${frame}`),
    "fault",
    "victim",
    ...(hasWrites ? ["written"] : []),
  ];
  const columns = steps.map((step) => {
    const cell = (text: string, frame?: number): string =>
      hasHand ? `${frame === step.hand ? ">" : " "}${text}` : text;
    const pages = step.frames.map((held, frame) =>
      cell(held ? `${held.page}${held.dirty ? "*" : ""}${held.bits ? `(${held.bits})` : ""}` : "-", frame),
    );
    const written = hasWrites ? [cell(step.writebacks > 0 ? `${step.writebacks}` : "")] : [];
    return [
      cell(`${step.page}${step.write ? "W" : ""}`),
      ...pages,
      cell(step.fault ? "F" : ""),
      cell(step.victim ?? ""),
      ...written,
    ];
  });

  const legend = policy === "opt" ? "next use" : policyNamed(policy)?.legend;
  const key = [
    ...(hasHand ? ["> is the hand"] : []),
    ...(hasWrites ? ["* is dirty"] : []),
    ...(legend ? [`in brackets, the ${legend}`] : []),
  ];
  const blocks = wrap(columns, width - widthOf(labels)).map((some) =>
    table(
      [],
      labels.map((label, row) => [label, ...some.map((column) => column[row])]),
    ),
  );
  return [
    `${policy} with ${counted(frames, "frame")}, after each reference${key.length > 0 ? `: ${key.join("; ")}` : ""}`,
    ...blocks.flatMap((block) => ["", ...block]),
  ];
}

function wrap(columns: readonly string[][], width: number): string[][][] {
  const blocks: string[][][] = [];
  let room = 0;
  for (const column of columns) {
    if (widthOf(column) > room) {
      blocks.push([]);
      room = width;
    }
    blocks[blocks.length - 1].push(column);
    room -= widthOf(column);
  }
  return blocks;
}

function widthOf(column: readonly string[]): number {
  return GAP + column.reduce((widest, cell) => Math.max(widest, cell.length), 0);
}
