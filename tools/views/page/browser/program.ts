// The program's side of a step: its source, its console and what was found wrong with it.
import { counted } from "../../../base/text/wording.ts";
import type { PageFinding } from "../model.ts";
import { button, element, panel } from "./dom.ts";
import type { View } from "./view.ts";

/** The words before a place, which is "main.c:7 in main", or just "in main" if the line is not known. */
export function leadTo(words: string, place: string): string {
  return place.startsWith("in ") ? `${words} ` : `${words} at `;
}

export function drawSource({ data, step, spot = step.spot }: View): HTMLElement {
  const { text, excerpt } = data.spots[spot ?? -1] ?? { text: "no line of the program" };
  const code = element("div", "code");
  if (excerpt !== undefined) {
    const { first, line, lines } = data.excerpts[excerpt];
    for (const [index, source] of lines.entries())
      code.append(
        element("div", first + index === line ? "here" : "", element("i", "", String(first + index)), source),
      );
  }
  return panel("source", "Source", "", code, element("p", "quiet", text));
}

export function drawConsole(view: View): HTMLElement {
  const pieces = view.data.steps.slice(0, view.index + 1).map(({ output = "" }, index) => {
    const gap = view.gapBefore(index);
    return gap > 0 ? `[${counted(gap, "event")} left out]\n${output}` : output;
  });
  return panel("console", "Console", "", element("pre", "", pieces.join("").trimEnd()));
}

export function drawFindings(view: View): HTMLElement {
  const { findings } = view.data;
  return panel(
    "findings",
    "Findings",
    String(findings.length),
    ...findings.map((one) => drawFinding(view, one)),
  );
}

function drawFinding(view: View, finding: PageFinding): HTMLElement {
  const { severity, kind, message, address, event, places, notes } = finding;
  const index = view.data.steps.findIndex((step) => step.event === event);
  const visit = (spot: number | undefined): void => {
    if (index >= 0) view.go(index);
    view.pick(address ?? undefined);
    if (spot !== undefined) view.showSpot(spot);
    scrollTo(0, 0);
  };
  return element(
    "div",
    `finding ${severity}`,
    button(
      "link headline",
      () => visit(places[0]?.spot),
      element("b", "", `${severity}: ${kind}: `),
      message,
    ),
    ...places.map(({ message, spot }) =>
      element(
        "p",
        "",
        leadTo(message, view.data.spots[spot].text),
        button("link", () => visit(spot), view.data.spots[spot].text),
      ),
    ),
    ...notes.map((note) => element("p", "quiet", note)),
    event !== undefined &&
      index < 0 &&
      element("p", "quiet", "There was no room on the page for its moment."),
  );
}
