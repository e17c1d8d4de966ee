import { SC } from "../../include/constants.ts";
import { type Frames, type NamedPolicy, nextEvictable } from "./policy.ts";

/** The textbook's clock: the hand clears use bits until it meets one that is clear already. */
export const secondChance: NamedPolicy = {
  name: "second-chance",
  aliases: ["clock"],
  id: SC,
  hasHand: true,
  legend: "use bit",

  victim(frames: Frames): number {
    for (;;) {
      const frame = nextEvictable(frames);
      if (!frames.isUsed(frame)) return frame;
      frames.clearUsed(frame);
    }
  },

  annotate: (frames: Frames, frame: number): string => `${Number(frames.isUsed(frame))}`,
};
