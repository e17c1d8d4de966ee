// The subject's bytes, and who allocated it.
import { hex } from "../../../../kernel/include/hex.ts";
import { counted } from "../../../base/text/wording.ts";
import type { Facts, Thing } from "../model.ts";
import { button, element, panel, row } from "./dom.ts";
import { leadTo } from "./program.ts";
import type { View } from "./view.ts";

const WORD = 4;

export function drawDetail(view: View): HTMLElement {
  const { subject, data } = view;
  if (!subject) return panel("detail", "Bytes", "click a block, buffer, process or frame");
  const { facts, origin, bytes } = subject;
  const rows = bytes.words.map((word, index) =>
    row("td", (bytes.address + index * WORD).toString(16), hex(word), characters(word), bytes.labels[index]),
  );
  return panel(
    "detail",
    nameOf(facts, data.paging?.numbers),
    `${counted(facts.length, "byte")} at ${hex(facts.address)}`,
    facts.kind === "process" && element("p", "", `${facts.state}, priority ${facts.priority}`),
    origin !== undefined &&
      element(
        "p",
        "",
        leadTo(verbFor(view, facts), data.spots[origin].text),
        button("link", () => view.showSpot(origin), data.spots[origin].text),
      ),
    element("p", "quiet", provenance(view, subject)),
    element("div", bytes.address > facts.address ? "words top" : "words", element("table", "", ...rows)),
  );
}

function nameOf(facts: Facts, frameNumbers: readonly number[] | undefined): string {
  switch (facts.kind) {
    case "free":
      return "Free block";
    case "block":
      return `Block: ${facts.name}`;
    case "pool":
      return `buftab[${facts.id}]`;
    case "buffer":
      return `${facts.taken ? "Buffer" : "Free buffer"} of pool ${facts.pool}`;
    case "process":
      return `proctab[${facts.pid}]`;
    case "frame":
      return `Frame ${frameNumbers?.[facts.frame] ?? facts.frame}`;
  }
}

function verbFor({ data }: View, { kind }: Facts): string {
  if (kind === "frame" && data.kind === "run") return "Faulted in";
  return kind === "process" || kind === "pool" ? "Created" : "Allocated";
}

/** Which of its bytes these are, and from when. */
function provenance({ data, step }: View, { facts, bytes }: Thing): string {
  const shown = bytes.words.length * WORD;
  const end = bytes.address > facts.address ? "top" : "first";
  const which = shown < facts.length ? `Its ${end} ${shown} bytes` : "Its bytes";
  if (data.kind === "dump") return `${which}, as dumped.`;
  if (data.findings.some(({ event }) => event === step.event))
    return `${which}, when the kernel next ran after the finding.`;
  if (step.fresh || bytes.event === step.event) return `${which}, at this event.`;
  return `${which}, as of event ${bytes.event.toLocaleString("en-US")}. They may have changed since.`;
}

function characters(word: number): string {
  return [0, 8, 16, 24]
    .map((shift) => (word >>> shift) & 0xff)
    .map((byte) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : "·"))
    .join("");
}
