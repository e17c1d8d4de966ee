// Line charts and bar charts, as SVG.
import { printable } from "./wording.ts";

export type Point = readonly [x: number, y: number];

export interface Line {
  readonly name: string;
  readonly points: readonly Point[];
  /** Points to ring as cases of Belady's anomaly. */
  readonly anomalies?: readonly Point[];
}

interface Bar {
  readonly name: string;
  readonly value: number;
}

/** The title of a chart, and the names of its axes. */
type Names = Readonly<Record<"title" | "across" | "up", string>>;

const PLOT = { left: 90, right: 670, top: 56, bottom: 440 };
export const WIDTH = 900;
const HEIGHT = 500;
/** Okabe and Ito's colours, which people with any colour vision can tell apart. Dashes take it further. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222"];
const MOST_POINTS = 1000;
const MOST_DOTS = 40;
const LONGEST_TITLE = 70;

/** The first point of the first line is the leftmost. */
export function lineChart(lines: readonly Line[], names: Names): string {
  const all = lines.flatMap(({ points }) => points);
  const most = (axis: 0 | 1): number => all.reduce((found, point) => Math.max(found, point[axis]), 0);
  const xTicks = ticks(all[0][0], most(0));
  const yTicks = ticks(0, most(1));
  const [x, y] = [scale(xTicks, PLOT.left, PLOT.right), scale(yTicks, PLOT.bottom, PLOT.top)];

  const legendY = (index: number): number => PLOT.top + 8 + 24 * index;

  const drawn = lines.map((line, index) => {
    const colour = COLOURS[index % COLOURS.length];
    const stroke = `fill="none" stroke="${colour}" stroke-width="2"${index >= COLOURS.length ? ' stroke-dasharray="7 4"' : ""}`;
    const stride = Math.ceil(line.points.length / MOST_POINTS);
    const points = line.points.filter((_, at) => at % stride === 0 || at === line.points.length - 1);
    return [
      `<polyline ${stroke} points="${points.map(([px, py]) => `${x(px)},${y(py)}`).join(" ")}"/>`,
      ...(points.length > MOST_DOTS
        ? []
        : points.map(
            ([px, py]) =>
              `<circle cx="${x(px)}" cy="${y(py)}" r="3.5" fill="${colour}"><title>${escaped(line.name)}: ${px}, ${py}</title></circle>`,
          )),
      ...(line.anomalies ?? []).slice(0, MOST_DOTS).map(([px, py]) => ring(x(px), y(py))),
      `<path ${stroke} d="M${PLOT.right + 20} ${legendY(index)}h26"/>`,
      label(PLOT.right + 54, legendY(index) + 5, line.name, "start"),
    ];
  });
  const anomalyKey = [
    ring(PLOT.right + 33, legendY(lines.length)),
    label(PLOT.right + 54, legendY(lines.length) + 5, "Belady's anomaly", "start"),
  ];

  return svg(names, yTicks, [
    ...xTicks.map((tick) => label(x(tick), PLOT.bottom + 22, short(tick), "middle")),
    ...drawn.flat(),
    ...(lines.some((line) => line.anomalies?.length) ? anomalyKey : []),
  ]);
}

export function barChart(bars: readonly Bar[], names: Names): string {
  const yTicks = ticks(0, Math.max(...bars.map(({ value }) => value)));
  const y = scale(yTicks, PLOT.bottom, PLOT.top);
  const pitch = Math.floor((PLOT.right - PLOT.left) / bars.length);
  const drawn = bars.flatMap(({ name, value }, index) => {
    const middle = PLOT.left + (index + 0.5) * pitch;
    return [
      `<path stroke="${COLOURS[0]}" stroke-width="${pitch / 2}" d="M${middle} ${PLOT.bottom}V${y(value)}"/>`,
      label(middle, y(value) - 6, short(value), "middle"),
      label(middle, PLOT.bottom + 22, name, "middle"),
    ];
  });
  return svg(names, yTicks, drawn);
}

/** Puts the title, the names of the axes and the grid round what has been drawn. */
function svg({ title, across, up }: Names, yTicks: readonly number[], drawn: readonly string[]): string {
  const y = scale(yTicks, PLOT.bottom, PLOT.top);
  return `${[
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="14" role="img">`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    `<g font-size="17">${label(PLOT.left, 30, title.length > LONGEST_TITLE ? `${title.slice(0, LONGEST_TITLE)}...` : title, "start")}</g>`,
    ...yTicks.map(
      (tick) =>
        `<path stroke="#ddd" d="M${PLOT.left} ${y(tick)}H${PLOT.right}"/>${label(PLOT.left - 8, y(tick) + 5, short(tick), "end")}`,
    ),
    label((PLOT.left + PLOT.right) / 2, PLOT.bottom + 46, across, "middle"),
    `<g transform="rotate(-90)">${label(-(PLOT.top + PLOT.bottom) / 2, 26, up, "middle")}</g>`,
    ...drawn,
    "</svg>",
  ].join("\n")}\n`;
}

/** Whole numbers, 1, 2 or 5 times a power of ten apart, that cover a range. */
function ticks(least: number, most: number): number[] {
  const rough = Math.max((most - least) / 8, 1);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10) * power;
  const first = Math.floor(least / step);
  return Array.from(
    { length: Math.max(Math.ceil(most / step) - first, 1) + 1 },
    (_, index) => (first + index) * step,
  );
}

function scale(marks: readonly number[], from: number, to: number): (value: number) => number {
  const [least, most] = [marks[0], marks[marks.length - 1]];
  return (value) => Number((from + ((value - least) / (most - least)) * (to - from)).toFixed(1));
}

function short(value: number): string {
  return value.toLocaleString(
    "en-US",
    value >= 1e6 ? { notation: "compact", maximumSignificantDigits: 4 } : {},
  );
}

function ring(x: number, y: number): string {
  return `<circle cx="${x}" cy="${y}" r="9" fill="none" stroke="#c00" stroke-width="2"/>`;
}

function label(x: number, y: number, text: string, anchor: string): string {
  return `<text x="${x}" y="${y}" text-anchor="${anchor}">${escaped(text)}</text>`;
}

export function escaped(text: string): string {
  return printable(text).replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}
