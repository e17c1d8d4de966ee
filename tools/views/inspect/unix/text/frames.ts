// Frames, page queues, the swap map and the counters, as text.
import { hex } from "../../../../../kernel/include/hex.ts";
import { table } from "../../../../base/text/table.ts";
import { counted } from "../../../../base/text/wording.ts";
import type { Paging } from "../../../../state/inspection/model.ts";
import type { Descriptor, UnixMemory } from "../../../../state/inspection/unix/model.ts";
import { objectName } from "../../../../state/inspection/unix/names.ts";
import { pagingLine } from "../../text/paging.ts";

export function showDescriptors(memory: UnixMemory, paging: Paging): string[] {
  const slabs = new Map(
    memory.caches.flatMap(({ name, slabs }) => slabs.map(({ address }) => [address, name])),
  );
  const holding = ({ state, object, offset, owner, order }: Descriptor): string => {
    if (object !== null) return `page ${offset} of ${objectName(memory, object)}`;
    if (state === "slab") return slabs.get(owner) ?? "";
    return state === "kernel" && order !== null ? `a block of order ${order}` : "";
  };
  const rows = memory.frames.map((descriptor) => {
    const { frame, address, state, object, queue, age, use, modify, savedDirty, block, mappings } =
      descriptor;
    const ofPage = [queue, age, Number(use), Number(modify), Number(savedDirty), block ?? ""];
    return [
      ...[frame, hex(address), state, holding(descriptor)],
      ...ofPage.map((cell) => (object === null ? "" : cell)),
      mappings.map(({ pid, page }) => `${pid}:${hex(page)}`).join(" "),
    ];
  });
  const headings = [
    "frame",
    "address",
    "state",
    "holds",
    "queue",
    "age",
    "use",
    "modify",
    "saved dirty",
    "block",
    "mapped at",
  ];
  return [pagingLine(paging, memory), ...(rows.length > 0 ? table(headings, rows) : [])];
}

export function showPageQueues({ queues, variables, zones }: UnixMemory): string[] {
  const { leaving, freeMinimum, freeTarget } = variables;
  const free = zones.reduce((sum, zone) => sum + zone.free, 0);
  const rows = queues.map(({ name, frames }) => [name, frames.length, frames.join(" ")]);
  return [
    `${counted(free, "frame")} free, and ${leaving} leaving`,
    ...(freeTarget > 0
      ? [`the pageout daemon is woken at ${freeMinimum} free, and works until there are ${freeTarget}`]
      : []),
    ...table(["queue", "length", "frames, oldest first"], rows),
  ];
}

export function showSwapMap({ swap, frames }: UnixMemory): string[] {
  if (swap.length === 0) return ["no slot is in use"];
  const byBlock = new Map(frames.map(({ block, frame }) => [block, frame]));
  const rows = swap.map(({ slot, object, offset }) => [slot, hex(object), offset, byBlock.get(slot) ?? ""]);
  return table(["slot", "object", "page", "also in frame"], rows);
}

export function showCounters({ counters }: UnixMemory): string[] {
  return table([], Object.entries(counters));
}
