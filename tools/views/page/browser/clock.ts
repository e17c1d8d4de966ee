// The frames as a clock face. Frame 0 is at twelve o'clock.
import { counted } from "../../../base/text/wording.ts";
import { type Frame, MOST, type Paging } from "../model.ts";
import { element, panel, row, shape } from "./dom.ts";
import type { ThingOf, View } from "./view.ts";

/** Up to this many frames are discs with words. More are marks on a dial, with a table of those at the hand. */
const MOST_DISCS = 8;
const TABLE_ROWS = 5;
const RADIUS = 100;

type Frames = ReadonlyMap<number, ThingOf<"frame">>;

export function drawClock(view: View, paging: Paging): HTMLElement {
  const { frames: count, policy, numbers } = paging;
  const frames: Frames = new Map(view.all("frame").map((thing) => [thing.facts.frame, thing]));
  const few = count <= MOST_DISCS;
  const { hand } = view.step;
  const reach = few ? RADIUS - discRadius(count) - 5 : RADIUS - 4;
  const face = shape(
    "svg",
    {
      viewBox: count === 3 ? "-156 -158 312 272" : "-156 -156 312 312",
      role: "img",
      "aria-label": numbers ? "The frames" : `The hand is at frame ${hand}`,
    },
    shape("circle", { class: few ? "rim" : "dial", r: few ? RADIUS : RADIUS + 15 }),
    ...(few ? discs(view, frames, paging) : marks(view, frames, paging)),
    !numbers &&
      shape("path", {
        class: "hand",
        d: `M-2.5 0V${14 - reach}h-5L0 ${-reach}l7.5 14h-5V0z`,
        transform: `rotate(${(360 * hand) / count})`,
      }),
    !numbers && shape("circle", { class: "hand", r: 6 }),
  );
  return panel(
    "clock",
    "Frames",
    `${frames.size} of ${count} in use, ${policy}`,
    face,
    !few && nearHand(view, frames, paging),
    element(
      "p",
      "legend",
      element("span", "written", "written"),
      element("span", "used", "used"),
      element("span", "idle", policy === "global-clock" ? "no chance left" : "not used"),
      [...frames.values()].some(({ facts }) => shade(facts) === "kernel") &&
        element("span", "kernel", "kernel"),
    ),
    few && element("p", "quiet", numbers ? "Bits: use, modify" : "Bits: use, modify, saved-dirty"),
    count > MOST.frames &&
      element("p", "notice", `Only the first ${counted(MOST.frames, "frame")} are drawn.`),
  );
}

function discRadius(count: number): number {
  return count <= 4 ? 50 : Math.min(46, RADIUS * Math.sin(Math.PI / count) - 2);
}

/** `turn` runs from 0 to 1. */
function point(turn: number, radius: number): [number, number] {
  return [radius * Math.sin(2 * Math.PI * turn), -radius * Math.cos(2 * Math.PI * turn)];
}

function shade(frame: Frame | undefined): string {
  if (!frame || frame.loading) return "empty";
  if (frame.status === "kernel") return "kernel";
  if (frame.modify) return "written";
  return frame.use ? "used" : "idle";
}

function bitsOf({ use, modify, savedDirty }: Frame, { numbers }: Paging): string[] {
  return (numbers ? [use, modify] : [use, modify, savedDirty]).map((bit) => (bit ? "1" : "0"));
}

function discs(view: View, frames: Frames, paging: Paging): SVGElement[] {
  const { frames: count, numbers } = paging;
  return Array.from({ length: count }, (_, frame) => {
    const thing = frames.get(frame);
    const facts = thing?.facts;
    const bits = facts && (facts.loading ? "loading" : (facts.status ?? bitsOf(facts, paging).join(" ")));
    const disc = shape(
      "g",
      {
        class: `frame ${shade(facts)}`,
        transform: `translate(${point(frame / count, RADIUS)}) scale(${discRadius(count) / 50})`,
      },
      shape("circle", { r: 50 }),
      shape("text", { y: -24 }, `frame ${numbers?.[frame] ?? frame}`),
      shape("text", { class: "bits", y: 3 }, bits ?? "free"),
      facts && shape("text", { y: 21 }, facts.holds?.[0] ?? `page ${facts.page}`),
      facts && shape("text", { y: 37 }, facts.holds?.[1] ?? `pid ${facts.pid}`),
    );
    return thing ? view.bind(disc, thing) : disc;
  });
}

function marks(view: View, frames: Frames, { frames: count, numbers }: Paging): SVGElement[] {
  const radius = RADIUS + 15;
  const half = (count > 128 ? 0.6 : 0.44) / count;
  const arcs = [...frames].map(([frame, thing]) => {
    const d = `M${point(frame / count - half, radius)}A${radius} ${radius} 0 0 1 ${point(frame / count + half, radius)}`;
    return view.bind(shape("path", { class: `mark ${shade(thing.facts)}`, d }), thing);
  });
  const labels = [0, 1, 2, 3].map((quarter) => {
    const frame = Math.floor((count * quarter) / 4);
    const [x, y] = point(frame / count, RADIUS - 22);
    return shape("text", { x, y: y + 5 }, String(numbers?.[frame] ?? frame));
  });
  return [...arcs, ...labels];
}

function nearHand(view: View, frames: Frames, paging: Paging): HTMLElement {
  const { frames: count, numbers } = paging;
  const subject = view.subject?.facts;
  const centre = subject?.kind === "frame" ? subject.frame : view.step.hand;
  const rows = Array.from({ length: TABLE_ROWS }, (_, index) => {
    const frame = (centre + index - (TABLE_ROWS >> 1) + count) % count;
    const thing = frames.get(frame);
    const name = numbers ? String(numbers[frame]) : `${frame === view.step.hand ? "▶ " : ""}${frame}`;
    if (!thing) return row("td", name, frame < MOST.frames ? "free" : "not recorded", "", "", "");
    const { pid, page, loading, holds, status } = thing.facts;
    const what = holds?.filter(Boolean).join(" of ") ?? `${pid} / ${page}`;
    const noBits = Array(3).fill(status === "kernel" ? "" : "…");
    return view.bind(
      row("td", name, what, ...(loading || status ? noBits : bitsOf(thing.facts, paging))),
      thing,
    );
  });
  return element(
    "table",
    "",
    row("th", "frame", "pid / page", "use", "mod", numbers ? "" : "saved"),
    ...rows,
  );
}
