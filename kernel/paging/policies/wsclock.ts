import { WSCLOCK } from "../../include/constants.ts";
import { type Frames, moveHandPast, type NamedPolicy, nextEvictable, wordOf } from "./policy.ts";

/** Virtual time: the count of references. */
const NOW = 0;
/** When the hand last found the page used, or when it was loaded. */
const LAST_USE = 0;
/** When every page is in the working set, an unbounded sweep would pass them all at each fault. */
const MOST_EXAMINED = 64;

/**
 * A clock that evicts a clean page which has left the working set: one not used within the window. It
 * starts a write for each dirty one that it passes. If a lap finds none, the oldest page goes.
 */
export const wsclock: NamedPolicy = {
  name: "wsclock",
  id: WSCLOCK,
  hasHand: true,
  legend: "use bit and age",
  conventions: ({ window }): string => `the window is ${window} (--window)`,

  loaded({ state }: Frames, frame: number): void {
    state[wordOf(frame, LAST_USE)] = state[NOW];
  },

  referenced({ state }: Frames): void {
    state[NOW]++;
  },

  victim(frames: Frames): number {
    const { state, settings } = frames;
    let oldest = -1;
    for (let examined = 0; examined < Math.min(frames.count, MOST_EXAMINED); ) {
      const frame = nextEvictable(frames);
      if (frames.isUsed(frame)) {
        frames.clearUsed(frame);
        state[wordOf(frame, LAST_USE)] = state[NOW];
        continue;
      }
      if (ageOf(frames, frame) > settings.window) {
        if (!frames.isDirty(frame)) return frame;
        frames.writeBack(frame);
      }
      if (examined++ === 0 || ageOf(frames, frame) > ageOf(frames, oldest)) oldest = frame;
    }
    return moveHandPast(frames, oldest);
  },

  annotate: (frames: Frames, frame: number): string =>
    `${Number(frames.isUsed(frame))},${ageOf(frames, frame)}`,
};

function ageOf({ state }: Frames, frame: number): number {
  return (state[NOW] - state[wordOf(frame, LAST_USE)]) >>> 0;
}
