// The results of a replay, for a terminal.
import { type Cell, table } from "../../base/text/table.ts";
import { counted } from "../../base/text/wording.ts";
import type { Replayed, Row, WorkingSet } from "../plan.ts";
import { showGrid } from "./grid.ts";
import { anomalies, byPolicy } from "./series.ts";

const MOST_BARS = 40;
const BAR_WIDTH = 50;

export function showResults({ rows, workingSet }: Replayed, width: number): string[] {
  if (workingSet) return showWorkingSet(workingSet);
  const series = [...byPolicy(rows).values()];
  const grids = rows.flatMap((row) => (row.steps ? [...showGrid(row, row.steps, width), ""] : []));
  const isSweep = series.length > 1 && series[0].length > 2;
  const notes = [
    ...series.flatMap(describeAnomalies),
    ...(rows[0].optimal === undefined
      ? ["This replay is long, so OPT was not worked out. Add opt to --policy to compare with it."]
      : []),
  ];
  return [
    ...grids,
    ...(isSweep ? sweepTables(series) : rowTable(rows)),
    ...(notes.length > 0 ? ["", ...notes] : []),
  ];
}

function rowTable(rows: readonly Row[]): string[] {
  const cells = rows.map((row) => [
    row.policy,
    row.frames,
    row.faults,
    percent(row.faults / row.references).padStart(10),
    row.writebacks,
    ...(row.optimal === undefined ? [] : [aboveOpt(row.faults, row.optimal)]),
  ]);
  const headings = ["policy", "frames", "faults", "fault rate", "write-backs"];
  return table(rows[0].optimal === undefined ? headings : [...headings, "above OPT"], cells);
}

/** A table for each measure, with a column for each policy. */
function sweepTables(series: readonly Row[][]): string[] {
  const measure = (title: string, cell: (row: Row) => Cell): string[] => [
    title,
    ...table(
      ["frames", ...series.map(([{ policy }]) => policy)],
      series[0].map(({ frames }, index) => [frames, ...series.map((rows) => cell(rows[index]))]),
    ),
  ];
  const hasWrites = series.some((rows) => rows.some(({ writebacks }) => writebacks > 0));
  return [
    ...measure("Faults", ({ faults }) => faults),
    ...(hasWrites
      ? ["", ...measure("Write-backs", ({ writebacks }) => writebacks)]
      : ["", "No page was written back."]),
    ...(series[0][0].optimal === undefined
      ? []
      : ["", ...measure("Faults above OPT", ({ faults, optimal = 0 }) => faults - optimal)]),
  ];
}

function aboveOpt(faults: number, optimal: number): string {
  const extra = faults - optimal;
  return extra === 0 ? "0" : `${extra.toLocaleString("en-US")} (${percent(extra / optimal)})`;
}

function describeAnomalies(rows: readonly Row[]): string[] {
  const [first, ...others] = anomalies(rows);
  if (!first) return [];
  const [fewer, more] = first;
  const again =
    others.length === 0 ? "" : ` It happens at ${counted(others.length, "more step")} of the sweep.`;
  return [
    `Belady's anomaly: ${more.policy} has ${counted(more.faults, "fault")} with ${more.frames} frames, and only ${fewer.faults.toLocaleString("en-US")} with ${fewer.frames}.${again}`,
  ];
}

function showWorkingSet({ window, mean, peak, samples }: WorkingSet): string[] {
  const stride = Math.ceil(samples.length / MOST_BARS);
  const shown = samples.filter((_, index) => (index + 1) % stride === 0);
  const scale = Math.min(1, BAR_WIDTH / peak);
  return [
    `The working set is the pages of the last ${counted(window, "reference")}. Its mean size is ${mean.toFixed(2)}, and its peak ${peak.toLocaleString("en-US")}.`,
    "",
    ...table(
      ["reference", "pages", ""],
      shown.map(({ reference, size }) => [reference, size, "#".repeat(Math.ceil(size * scale))]),
    ),
  ];
}

function percent(share: number): string {
  return `${(100 * share).toFixed(share > 0 && share < 0.01 ? 3 : 1)}%`;
}
