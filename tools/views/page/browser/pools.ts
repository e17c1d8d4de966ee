import { hex } from "../../../../kernel/include/hex.ts";
import { counted } from "../../../base/text/wording.ts";
import { element, panel } from "./dom.ts";
import type { ThingOf, View } from "./view.ts";

const MOST_LABELLED = 16;

export function drawPools(view: View): HTMLElement {
  const buffers = view.all("buffer");
  const names = new Map(view.all("process").map(({ facts }) => [facts.pid, facts.name]));
  const pools = view.all("pool").map((pool) => {
    const { id, size, count, waiters, buffers: total } = pool.facts;
    const own = buffers.filter(({ facts }) => facts.pool === id);
    const labelled = own.length <= MOST_LABELLED;
    const extent = size === null ? `${counted(total, "buffer")} found` : `${total} × ${size} bytes`;
    return element(
      "div",
      "one-pool",
      element(
        "p",
        "",
        view.bind(element("button", "chip", `pool ${id}`), pool),
        `${extent}, semaphore count ${count ?? "missing"}`,
        ...waiters.map((pid) => element("span", "waiter", `${names.get(pid) ?? ""} (pid ${pid}) waits`)),
      ),
      element(
        "div",
        labelled ? "buffers" : "buffers dense",
        ...own.map((one) => drawBuffer(view, one, labelled)),
      ),
      own.length < total && element("p", "quiet", `Only the first ${own.length} buffers are drawn.`),
    );
  });
  return panel("pools", "Buffer pools", pools.length === 0 ? "none yet" : "", ...pools);
}

function drawBuffer(view: View, buffer: ThingOf<"buffer">, labelled: boolean): HTMLElement {
  const { taken, pool, address } = buffer.facts;
  const [first = 0] = buffer.bytes.words;
  const wrongId = taken && first !== pool;
  const drawn = element("button", `box buffer ${taken ? "pool" : "free"}${wrongId ? " wrong" : ""}`);
  const hidden = taken ? `ID ${first >>> 0 > 99 ? hex(first) : first}` : "link";
  drawn.title = `${taken ? "in use" : "free"} at ${hex(address + 4)}, ${hidden}`;
  if (labelled)
    drawn.append(element("code", "hidden-id", hidden), element("span", "", taken ? "in use" : "free"));
  return view.bind(drawn, buffer);
}
