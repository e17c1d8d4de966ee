import { hex } from "../../../../kernel/include/hex.ts";
import { counted } from "../../../base/text/wording.ts";
import { gapsIn } from "../gaps.ts";
import type { Extent, Thing } from "../model.ts";
import { element, panel, shape } from "./dom.ts";
import type { View } from "./view.ts";

/** With more blocks than this, they are drawn small and without words. */
const MOST_LABELLED = 36;

interface Piece extends Extent {
  readonly role: string;
  readonly name: string;
  readonly thing?: Thing;
}

/** Widths go by the logarithm of size, so that 8 bytes can be seen beside 3 MB. A strip gives the true scale. */
export function drawHeap(view: View): HTMLElement {
  const { heap } = view.data;
  const { free, listCut } = view.step;
  const pieces = piecesOf(view);
  const labelled = pieces.length <= MOST_LABELLED;
  const freeBlocks = pieces.filter(({ role }) => role === "free").length;

  const map = element("div", labelled ? "map" : "map dense");
  for (const piece of pieces) map.append(drawPiece(view, piece, labelled));
  const strip = shape("svg", {
    class: "strip",
    viewBox: `0 0 ${heap.length} 1`,
    preserveAspectRatio: "none",
  });
  for (const { role, address, length } of pieces)
    strip.append(shape("rect", { class: role, x: address - heap.address, width: length, height: 1 }));

  return panel(
    "heap",
    "Heap",
    `${counted(free, "byte")} free${listCut ? "" : ` in ${counted(freeBlocks, "block")}`}`,
    map,
    !labelled &&
      element(
        "p",
        "legend",
        ...["free", "getmem", "stack", "pool"].map((role) => element("span", role, role)),
      ),
    element("div", "scale", hex(heap.address), strip, "to scale"),
    listCut && element("p", "notice", `The free list: ${listCut}.`),
  );
}

function piecesOf(view: View): Piece[] {
  const known: Piece[] = [
    ...view.all("free").map((thing) => ({ ...thing.facts, role: "free", name: "free", thing })),
    ...view.all("block").map((thing) => ({ ...thing.facts, thing })),
  ];
  const gaps = gapsIn(view.data.heap, known).map((gap) => ({
    ...gap,
    role: "unknown",
    name: "not itemised",
  }));
  return [...known, ...gaps].sort((one, other) => one.address - other.address);
}

function drawPiece(
  view: View,
  { role, name, address, length, thing }: Piece,
  labelled: boolean,
): HTMLElement {
  const drawn = element(thing ? "button" : "div", `box ${role}`);
  const weight = Math.log2(Math.max(length, 8));
  drawn.title = `${name}: ${length} bytes at ${hex(address)}`;
  drawn.style.flex = labelled ? `${weight} 0 auto` : `0 0 ${weight / 12}rem`;
  drawn.style.maxWidth = `${3 + weight / 2.5}rem`;
  if (labelled)
    drawn.append(
      element("span", "", name),
      element("b", "", length.toLocaleString("en-US")),
      element("code", "", address.toString(16)),
    );
  return thing ? view.bind(drawn, thing) : drawn;
}
