import { AGING } from "../../include/constants.ts";
import { insert, keyOf, leastEvictable, raiseKey, rekey, remove } from "./frame-heap.ts";
import type { Frames, NamedPolicy } from "./policy.ts";

const COUNTER = 0xff;
const TOP_BIT = 0x80;
/** A use since the last scan is more recent than any in the counter, so it ranks as a ninth bit. */
const USED_SINCE = 0x100;

/**
 * A periodic scan shifts each use bit into the top of an 8-bit counter, and clears it. The page with the
 * lowest counter goes, and of those the one that was loaded first.
 */
export const aging: NamedPolicy = {
  name: "aging",
  id: AGING,
  hasHand: false,
  legend: "use bit and counter",
  conventions: (): string => "a use since the last scan outranks the counter; ties go to the earliest load",
  loaded: insert,
  removed: remove,

  tick(frames: Frames): void {
    rekey(frames, shiftIn);
  },

  victim(frames: Frames): number {
    // The hardware sets use bits unannounced, so each is looked at as its page comes to the top.
    for (;;) {
      const frame = leastEvictable(frames);
      const key = keyOf(frames, frame);
      if (key & USED_SINCE || !frames.isUsed(frame)) return frame;
      raiseKey(frames, frame, key | USED_SINCE);
    }
  },

  annotate: (frames: Frames, frame: number): string =>
    `${Number(frames.isUsed(frame))},${(keyOf(frames, frame) & COUNTER).toString(2).padStart(8, "0")}`,
};

function shiftIn(frames: Frames, frame: number, key: number): number {
  const used = Number(frames.isUsed(frame));
  frames.clearUsed(frame);
  return (used * TOP_BIT) | ((key & COUNTER) >> 1);
}
