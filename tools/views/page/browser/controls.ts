import { counted } from "../../../base/text/wording.ts";
import { button, element } from "./dom.ts";
import type { View } from "./view.ts";

/** A presenter's clicker sends PageUp and PageDown. */
const MOVES: Readonly<Record<string, number>> = {
  ArrowLeft: -1,
  ArrowRight: 1,
  PageUp: -1,
  PageDown: 1,
  Home: -Infinity,
  End: Infinity,
};
const LEAP = 10;

/** The slider, its buttons and the keys. It is made once, so that a drag outlives each redrawing. */
export function makeControls(view: View): { bar: HTMLElement; update: () => void } {
  const { steps, findings } = view.data;
  const last = steps.length - 1;
  const slider = element("input", "");
  Object.assign(slider, { type: "range", min: 0, max: last, ariaLabel: "Event" });
  slider.addEventListener("input", () => view.go(slider.valueAsNumber));
  document.addEventListener("keydown", (press) => {
    if (!(press.key in MOVES) || press.altKey || press.ctrlKey || press.metaKey) return;
    press.preventDefault();
    view.go(view.index + MOVES[press.key] * (press.shiftKey ? LEAP : 1));
  });

  const ticks = element("div", "ticks");
  for (const [index, { event }] of steps.entries()) {
    const kind =
      findings.find((finding) => finding.event === event)?.severity ?? (view.gapBefore(index) && "gap");
    if (kind) ticks.appendChild(element("span", kind)).style.left = `${(100 * index) / last}%`;
  }

  const stepper = (label: string, name: string, by: number): HTMLElement =>
    Object.assign(
      button("chip", () => view.go(view.index + by), label),
      { ariaLabel: name },
    );
  const counter = element("span", "counter");
  const gap = element("span", "notice");
  return {
    bar: element(
      "nav",
      "",
      stepper("←", "Back", -1),
      stepper("→", "Forward", 1),
      element("div", "track", slider, ticks),
      gap,
      counter,
    ),
    update: (): void => {
      const skipped = view.gapBefore(view.index);
      slider.valueAsNumber = view.index;
      counter.textContent = `event ${view.step.event.toLocaleString("en-US")} of ${steps[last].event.toLocaleString("en-US")}`;
      gap.textContent = skipped > 0 ? `${counted(skipped, "event")} left out before this one` : "";
    },
  };
}
