// The page's script. It redraws each panel from the view whenever that changes.
import { counted } from "../../../base/text/wording.ts";
import type { PageData } from "../model.ts";
import { drawClock } from "./clock.ts";
import { makeControls } from "./controls.ts";
import { drawDetail } from "./detail.ts";
import { button, element } from "./dom.ts";
import { drawHeap } from "./heap.ts";
import { drawPools } from "./pools.ts";
import { drawProcesses } from "./processes.ts";
import { drawConsole, drawFindings, drawSource } from "./program.ts";
import { View } from "./view.ts";

const data: PageData = JSON.parse(document.getElementById("data")?.textContent ?? "");
const view = new View(data, redraw);
const controls = data.kind === "run" ? makeControls(view) : undefined;
const hasPools = data.steps.some(({ put }) => put.some(({ facts }) => facts.kind === "pool"));
const caption = Object.assign(element("p", "caption"), { ariaLive: "polite" });
const machine = element("div", "machine");
const side = element("aside", "");

function redraw(): void {
  const focused = document.activeElement?.getAttribute("data-key");
  controls?.update();
  caption.textContent = view.step.caption;
  const lists = element(
    "div",
    "lists",
    hasPools && drawPools(view),
    drawProcesses(view),
    controls && drawConsole(view),
  );
  const clock = data.paging ? drawClock(view, data.paging) : undefined;
  machine.replaceChildren(drawHeap(view), element("div", "lower", lists, clock));
  side.replaceChildren(...(controls ? [drawSource(view)] : []), drawDetail(view));

  const output = machine.querySelector("pre");
  output?.scrollTo(0, output.scrollHeight);
  if (focused) machine.querySelector<HTMLElement>(`[data-key="${focused}"]`)?.focus({ preventScroll: true });
}

function toggleTheme(): void {
  const { style } = document.documentElement;
  const dark = style.colorScheme
    ? style.colorScheme === "dark"
    : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = dark ? "light" : "dark";
}

const findings = data.findings.length > 0 ? drawFindings(view) : undefined;
const heading = element(
  "div",
  "heading",
  element("h1", "", data.title),
  element("span", "quiet", data.summary),
  findings &&
    button(
      "chip alarm",
      () => findings.scrollIntoView({ block: "end" }),
      counted(data.findings.length, "finding"),
    ),
  button("chip theme", toggleTheme, "light / dark"),
);
document.title = `${data.title} · xinu-mem`;
document.body.append(
  element("header", "", heading, controls?.bar, caption),
  element("main", "", machine, side, findings),
  element("footer", "", ...data.notes.map((note) => element("p", "quiet", note))),
);
document.addEventListener("keydown", ({ key }) => key === "Escape" && view.pick());
view.go(0);
