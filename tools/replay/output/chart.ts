// Faults against frames, or the working set against time, as SVG.
import { escaped, lineChart, type Point, WIDTH } from "../../base/text/chart.ts";
import type { Replayed } from "../plan.ts";
import { anomalies, byPolicy } from "./series.ts";
import { showResults } from "./text.ts";

export function chartSvg({ rows, workingSet }: Replayed, title: string): string {
  if (workingSet) {
    const points = workingSet.samples.map(({ reference, size }): Point => [reference, size]);
    const line = { name: `window of ${workingSet.window}`, points };
    return lineChart([line], { title, across: "references", up: "pages in the working set" });
  }
  const lines = [...byPolicy(rows)].map(([name, series]) => ({
    name,
    points: series.map(({ frames, faults }): Point => [frames, faults]),
    anomalies: anomalies(series).map(([, { frames, faults }]): Point => [frames, faults]),
  }));
  return lineChart(lines, { title, across: "frames", up: "page faults" });
}

export function chartPage(result: Replayed, title: string, conventions: readonly string[]): string {
  const text = [...conventions, "", ...showResults(result, 120)].map(escaped).join("\n");
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${escaped(title)}</title>
<style>body { max-width: ${WIDTH}px; margin: 2em auto; } svg { width: 100%; height: auto; } pre { overflow-x: auto; }</style>
${chartSvg(result, title)}<pre>${text}</pre>
</html>
`;
}
