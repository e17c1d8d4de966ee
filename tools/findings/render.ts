// Findings as a terminal shows them.

import { resolve } from "node:path";
import { LIBXC_DEBUG_PREFIX } from "../base/libxc-directory.ts";
import { printable } from "../base/text/wording.ts";
import type { SourceFrame } from "../binary/symbols/source-frame.ts";
import type { Finding, Place, RelatedPlace } from "./finding.ts";
import { MOST_FRAMES } from "./site.ts";
import { sourceLines } from "./source-lines.ts";

const MOST_CALLERS = 8;
const WIDEST_SOURCE = 160;
const STYLES = { error: "1;31", warning: "1;33", bold: "1", frame: "1;34" } as const;

export function renderFinding(finding: Finding, colour: boolean): string {
  const paint = (style: keyof typeof STYLES, text: string): string =>
    colour ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
  const own = finding.backtrace.findIndex((frame) =>
    finding.line === null
      ? frame.function === finding.function
      : frame.file === finding.file && frame.line === finding.line,
  );
  const source = own < 0 ? undefined : sourceLine(finding.backtrace[own]);
  const details = [
    ...(own < 0 ? [] : callers(finding.backtrace.slice(own + 1), finding.backtrace.length >= MOST_FRAMES)),
    ...finding.related.map((place) => `${place.message}${atPlace(place)}${otherProcess(place, finding)}`),
    ...finding.notes,
  ];

  return [
    `${paint(finding.severity, `${finding.severity}: ${finding.kind}:`)} ${paint("bold", printable(finding.message))}`,
    `  ${paint("frame", "-->")} ${printable(heading(finding))}`,
    ...(source === undefined
      ? []
      : [`${paint("frame", `${String(finding.backtrace[own].line).padStart(5)} |`)} ${printable(source)}`]),
    ...details.map((detail) => `  ${printable(detail)}`),
    "",
  ].join("\n");
}

export function position({ file, line }: Pick<Place | SourceFrame, "file" | "line">): string {
  return `${file ?? "?"}:${line ?? "?"}`;
}

/** " at main.c:7", to end a phrase with, or nothing if the line is not known. */
export function atLine(place: Pick<Place, "file" | "line">): string {
  return place.line === null ? "" : ` at ${position(place)}`;
}

/** The same, but " in main" where only the function is known. */
export function atPlace(place: Pick<Place, "file" | "line" | "function">): string {
  return place.line === null && place.function !== null ? ` in ${place.function}` : atLine(place);
}

function heading(place: Place): string {
  const parts = [
    ...(place.line === null ? [] : [position(place)]),
    ...(place.function === null ? [] : [`in ${place.function}`]),
  ];
  const process = `pid ${place.pid}, ${JSON.stringify(place.process)}`;
  const through = place.through === null ? "" : `, through ${place.through}`;
  return parts.length === 0 ? process : `${parts.join(" ")} (${process})${through}`;
}

function otherProcess(place: RelatedPlace, finding: Finding): string {
  const named = place.pid === finding.pid || place.message.includes(`pid ${place.pid} `);
  return named ? "" : ` (pid ${place.pid}, ${JSON.stringify(place.process)})`;
}

/** A recursion is shown once, with its depth. */
function callers(frames: readonly SourceFrame[], cutShort: boolean): string[] {
  const runs: { text: string; count: number }[] = [];
  for (const frame of frames) {
    if (frame.file?.startsWith(LIBXC_DEBUG_PREFIX) && !frame.function?.match(/^[a-z]/)) continue;
    const text =
      frame.file?.startsWith(LIBXC_DEBUG_PREFIX) || (frame.line === undefined && frame.function)
        ? `called from ${frame.function}`
        : `called from ${position(frame)}${frame.function ? ` in ${frame.function}` : ""}`;
    const last = runs.at(-1);
    if (last?.text === text) last.count++;
    else runs.push({ text, count: 1 });
  }
  const lines = runs.map(({ text, count }) => (count === 1 ? text : `${text} (${count} times)`));
  return cutShort || lines.length > MOST_CALLERS
    ? [...lines.slice(0, MOST_CALLERS), "and more, not shown"]
    : lines;
}

/** The text of a frame's line, or undefined if the source is no longer there. */
function sourceLine({ directory, file, line }: SourceFrame): string | undefined {
  if (file === undefined || line === undefined) return undefined;
  const text: string | undefined = sourceLines(resolve(directory ?? "", file))[line - 1];
  return text?.replaceAll("\t", "    ").trimEnd().slice(0, WIDEST_SOURCE);
}
