// Each descriptor against its state, its object, its mappings and the queues.

import { hex } from "../../../../../kernel/include/hex.ts";
import { PTE_WIRED } from "../../../../../kernel/unix/layouts.ts";
import { compareMembers, groupBy } from "../../../../base/collections.ts";
import type { Descriptor } from "../model.ts";
import type { Pages } from "../pages.ts";
import type { UnixReader } from "../reader.ts";

export function checkFrames(reader: UnixReader, pages: Pages, descriptors: readonly Descriptor[]): void {
  for (const descriptor of descriptors) {
    const { frame, mappings, mapCount, wiredCount } = descriptor;
    const address = reader.descriptorAddress(frame);
    const fault = stateFault(descriptor) ?? contentsFault(pages, descriptor);
    if (fault) reader.report("frame-table", address, `frame ${frame} ${fault}`);
    const wired = mappings.filter(({ entry }) => entry & PTE_WIRED).length;
    reader.checkCount("map-count", address, `the map count of frame ${frame}`, mapCount, mappings.length);
    reader.checkCount("map-count", address, `the wired count of frame ${frame}`, wiredCount, wired);
  }
}

function stateFault({ state, object, mappings, wiredCount, transfers }: Descriptor): string | undefined {
  if (state === "damaged") return "has an impossible state";
  const isSettled = state === "cached" || state === "wired";
  const isMoving = state === "loading" || state === "leaving";
  // A frame that is leaving may have lost its page already.
  if (state !== "leaving" && (object !== null) !== (isSettled || isMoving))
    return `has the state ${state}, and ${object === null ? "no" : "an"} object`;
  if (!isSettled && mappings.length > 0) return `has the state ${state}, but pid ${mappings[0].pid} maps it`;
  if ((state === "wired") !== wiredCount > 0)
    return `has the state ${state}, and a wired count of ${wiredCount}`;
  if (transfers < 0 || (!isSettled && isMoving !== transfers > 0))
    return `has the state ${state}, and a transfer count of ${transfers}`;
  return undefined;
}

function contentsFault(pages: Pages, { object, offset, owner, block }: Descriptor): string | undefined {
  const holder = pages.objects.get(object ?? -1);
  if (!holder) return undefined;
  if (owner !== holder.owner) return `has the owner ${hex(owner)}, but its object's is ${hex(holder.owner)}`;
  const location = pages.within(holder.address, offset);
  if (location.type === "beyond the file") return `holds page ${offset}, which is beyond the end of its file`;
  const actual = pages.diskBlock(location);
  if (block !== actual) return `names block ${block ?? "none"}, but its page's is ${actual ?? "none"}`;
  return undefined;
}

export function checkQueues(reader: UnixReader, { memory }: Pages, descriptors: readonly Descriptor[]): void {
  const report = (frame: number, message: string): void =>
    reader.report("page-queue", reader.descriptorAddress(frame), message);
  for (const { frame, state, queue } of descriptors) {
    const fits =
      state === "cached"
        ? !["none", "wired", "damaged"].includes(queue)
        : queue === (state === "wired" ? "wired" : "none");
    if (!fits) report(frame, `frame ${frame} has the state ${state}, and the queue ${queue}`);
  }
  const claims = groupBy(descriptors, ({ queue }) => queue);
  for (const { name, frames } of memory.queues)
    compareMembers(
      frames,
      (claims.get(name) ?? []).map(({ frame }) => frame),
      (frame, verdict) => report(frame, `the ${name} queue wrongly ${verdict} frame ${frame}`),
    );
  const leaving = descriptors.filter(({ state }) => state === "leaving").length;
  const { variables } = reader.layout;
  reader.checkCount(
    "page-queue",
    variables.leaving,
    "the count of leaving frames",
    memory.variables.leaving,
    leaving,
  );
}
