import { LINUX_AGING } from "../../include/constants.ts";
import { type Frames, type NamedPolicy, nextEvictable, wordOf } from "./policy.ts";

const AGE = 0;
const ADVANCE = 3;
const OLDEST = 255;

/**
 * Linux 2.4's page aging. At each pass of the hand, a page that has been used gains 3, and one that has not
 * has its age halved. It goes when that leaves 0. So a page in long use outlasts one that was used once.
 */
export const linuxAging: NamedPolicy = {
  name: "linux-aging",
  id: LINUX_AGING,
  hasHand: true,
  legend: "use bit and age",
  conventions: (): string => "ages start at 0; a pass adds 3 to a used page, and halves an unused one",

  loaded({ state }: Frames, frame: number): void {
    state[wordOf(frame, AGE)] = 0;
  },

  victim(frames: Frames): number {
    const { state } = frames;
    for (;;) {
      const frame = nextEvictable(frames);
      const age = wordOf(frame, AGE);
      if (frames.isUsed(frame)) {
        frames.clearUsed(frame);
        state[age] = Math.min(state[age] + ADVANCE, OLDEST);
      } else {
        state[age] >>>= 1;
        if (state[age] === 0) return frame;
      }
    }
  },

  annotate: (frames: Frames, frame: number): string =>
    `${Number(frames.isUsed(frame))},${frames.state[wordOf(frame, AGE)]}`,
};
