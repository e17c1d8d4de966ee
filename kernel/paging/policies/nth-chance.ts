import { NTH_CHANCE } from "../../include/constants.ts";
import { type Frames, type NamedPolicy, nextEvictable, wordOf } from "./policy.ts";

/** How many times in a row the hand has found the page unused. */
const PASSES = 0;

/** A clock that evicts a page the Nth time in a row that it finds it unused. With N = 1 it is second chance. */
export const nthChance: NamedPolicy = {
  name: "nth-chance",
  id: NTH_CHANCE,
  hasHand: true,
  legend: "use bit and unused passes",
  conventions: ({ chances }): string => `evicts at unused pass ${chances} (--chances)`,

  loaded({ state }: Frames, frame: number): void {
    state[wordOf(frame, PASSES)] = 0;
  },

  victim(frames: Frames): number {
    const { state, settings } = frames;
    for (;;) {
      const frame = nextEvictable(frames);
      if (frames.isUsed(frame)) {
        frames.clearUsed(frame);
        state[wordOf(frame, PASSES)] = 0;
      } else if (++state[wordOf(frame, PASSES)] >= settings.chances) {
        return frame;
      }
    }
  },

  annotate: (frames: Frames, frame: number): string =>
    `${Number(frames.isUsed(frame))},${frames.state[wordOf(frame, PASSES)]}`,
};
