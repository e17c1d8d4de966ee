// The forms in which an experiment's figures are given.
import { barChart, type Line, lineChart } from "../base/text/chart.ts";
import { csv } from "../base/text/csv.ts";
import { type Cell, table } from "../base/text/table.ts";
import type { Experiment, Figures } from "./experiment.ts";

const LONGEST_BAR = 24;
/** Up to 100 characters that end at the end of a word. */
const LINE_OF_WORDS = /\S.{0,99}(?= |$)/g;

export function asText(experiment: Experiment, size: number, rows: readonly Figures[]): string {
  const { question, headings, chart } = experiment;
  const most = Math.max(...rows.map((row) => Number(row[chart.up])));
  const bar = (row: Figures): string =>
    "#".repeat(most && Math.ceil((LONGEST_BAR * Number(row[chart.up])) / most));
  const lines = table(
    [...Object.values(headings), ""],
    rows.map((row) => [...cellsOf(experiment, row), bar(row)]),
  );
  const paragraphs = [[question], wrapped(experiment.setup(size)), lines, wrapped(experiment.conclude(rows))];
  return `${paragraphs.map((paragraph) => paragraph.join("\n")).join("\n\n")}\n`;
}

export function asJson(experiment: Experiment, size: number, rows: readonly Figures[]): string {
  const { name, question } = experiment;
  const [setup, result] = [experiment.setup(size), experiment.conclude(rows)];
  return `${JSON.stringify({ name, question, [experiment.size.name]: size, setup, rows, result }, null, 2)}\n`;
}

export function asCsv(experiment: Experiment, rows: readonly Figures[]): string {
  return csv(
    Object.keys(experiment.headings),
    rows.map((row) => cellsOf(experiment, row)),
  );
}

export function asChart({ question, headings, chart }: Experiment, rows: readonly Figures[]): string {
  const { up, across, lines } = chart;
  const names = { title: question, across: headings[across], up: headings[up] };
  if (lines === undefined) {
    const bars = rows.map((row) => ({ name: String(row[across]), value: Number(row[up]) }));
    return barChart(bars, names);
  }
  const lineFor = (value: Cell): Line => ({
    name: `${headings[lines]}: ${value}`,
    points: rows.filter((row) => row[lines] === value).map((row) => [Number(row[across]), Number(row[up])]),
  });
  const values = new Set(rows.map((row) => row[lines]));
  return lineChart([...values].map(lineFor), names);
}

function cellsOf({ headings }: Experiment, row: Figures): Cell[] {
  return Object.keys(headings).map((field) => row[field]);
}

function wrapped(text: string): string[] {
  return text.match(LINE_OF_WORDS) ?? [];
}
