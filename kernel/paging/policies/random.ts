import { randomWord } from "../../../machine/random.ts";
import { RANDOM } from "../../include/constants.ts";
import type { Frames, NamedPolicy } from "./policy.ts";

/** How many numbers have been drawn. */
const DRAWS = 0;

/** Evicts any page. The same seed gives the same victims. */
export const random: NamedPolicy = {
  name: "random",
  id: RANDOM,
  hasHand: false,
  conventions: ({ seed }): string => `seed ${seed} (--seed)`,

  victim(frames: Frames): number {
    for (;;) {
      const frame = randomWord(frames.settings.seed, ++frames.state[DRAWS]) % frames.count;
      if (frames.isEvictable(frame)) return frame;
    }
  },
};
