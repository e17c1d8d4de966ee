// The last resort: a fault needs a frame, and none can be freed.

import type { Kernel } from "../../core/kernel.ts";
import { SYSERR } from "../../include/constants.ts";
import type { Blocking, Pid } from "../../include/types.ts";
import { isFull } from "../../paging/bitmap.ts";
import { exit } from "../../process/kill.ts";
import { processLabel } from "../../process/label.ts";
import { getpid } from "../../process/proctab.ts";
import { Queue } from "../layouts.ts";
import { broken } from "../list.ts";
import { chainOf, isFile } from "../objects/object.ts";
import { inFrames, inSwap } from "../objects/page-index.ts";
import { pageableFrames, queueLength } from "../reclaim/queues.ts";
import { killAtOnce } from "../space/kill.ts";
import { objectOf, regionsOf } from "../space/region.ts";
import { allSpaces, spaceOf } from "../space/space.ts";
import { counters } from "../state.ts";

const RIVALS_NAMED = 3;

/** Kills the process that holds the most anonymous memory, or the current one if none holds any. */
export function* killLargest(kernel: Kernel): Blocking<void> {
  const current = getpid(kernel);
  const [victim, ...rivals] = allSpaces(kernel)
    .map((pid) => ({ pid, ...holdings(kernel, pid) }))
    .sort((a, b) => b.score - a.score || Number(b.pid === current) - Number(a.pid === current));
  if (!victim) broken(spaceOf(kernel, current));
  const next = rivals
    .slice(0, RIVALS_NAMED)
    .map(({ pid, score }) => `${processLabel(kernel.ram, pid)} holds ${score}`);
  const why =
    victim.score === 0
      ? "it needs a frame, and no process holds any that killing it would free"
      : `it holds the most memory: ${victim.frames} frames and ${victim.slots} swap slots`;
  counters.oomKills.add(kernel);
  kernel.on.fault?.(
    {
      kind: "out-of-memory",
      pid: victim.pid,
      message: `${processLabel(kernel.ram, victim.pid)} is killed, because ${why}`,
      notes: [
        `${processLabel(kernel.ram, current)} needed a frame, and ${whyNoFrame(kernel)}`,
        ...(next.length > 0 ? [`of the others, ${next.join(", ")}`] : []),
      ],
    },
    false,
  );

  if (victim.pid === current) yield* exit(kernel);
  // Only damage leaves memory to a process that cannot be killed, and it would be chosen for ever.
  if ((yield* killAtOnce(kernel, victim.pid)) === SYSERR) broken(spaceOf(kernel, victim.pid));
}

/** Pages that it shares with its relatives count for each of them. */
function holdings(kernel: Kernel, pid: Pid): { frames: number; slots: number; score: number } {
  const objects = new Set(
    regionsOf(kernel, pid).flatMap((region) => chainOf(kernel, objectOf(kernel, region))),
  );
  let [frames, slots] = [0, 0];
  for (const object of objects) {
    if (isFile(kernel, object)) continue;
    frames += inFrames.count(kernel, object);
    slots += inSwap.count(kernel, object);
  }
  // Freeing a slot helps only if a page is waiting for one.
  const slotsHelp = isFull(kernel.ram, kernel.map.swapSlots) && pageableFrames(kernel) > 0;
  return { frames, slots, score: frames + (slotsHelp ? slots : 0) };
}

function whyNoFrame(kernel: Kernel): string {
  const { ram, map, config } = kernel;
  const [pageable, wired] = [pageableFrames(kernel), queueLength(kernel, Queue.wired)];
  const held = `of ${config.frames}, the kernel's allocators have ${config.frames - pageable - wired} and ${wired} are locked`;
  if (pageable === 0) return held;
  if (isFull(ram, map.swapSlots))
    return `${held}; the rest are dirty, and all ${config.swapPages} swap slots are in use`;
  return `${held}; the rest are needed by this instruction, or the disk will not write them`;
}
