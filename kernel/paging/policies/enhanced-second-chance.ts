import { ENHANCED_SC } from "../../include/constants.ts";
import { exclude, include, NONE, nextMember } from "./frame-set.ts";
import { advanceHand, type Frames, moveHandPast, type NamedPolicy } from "./policy.ts";

/**
 * Takes the first page of the lowest class of (use, modify). One sweep looks for (0,0) and changes nothing.
 * A second looks for (0,1), and clears the use bits that it passes. If both fail, they are repeated.
 *
 * A page becomes (0,0) only as it is loaded or as the hand clears its use bit. Those frames are kept in a set,
 * and the first sweep skips all others. Otherwise every fault would pass every frame once they are all dirty.
 */
export const enhancedSecondChance: NamedPolicy = {
  name: "enhanced-second-chance",
  id: ENHANCED_SC,
  hasHand: true,
  legend: "use and modify bits",

  loaded: include,

  victim(frames: Frames): number {
    for (;;) {
      let frame = firstUnusedAndClean(frames, frames.hand);
      if (frame === NONE) frame = firstUnusedAndClean(frames, 0);
      if (frame !== NONE) return moveHandPast(frames, frame);

      for (let passed = 0; passed < frames.count; passed++) {
        frame = advanceHand(frames);
        if (!frames.isEvictable(frame)) continue;
        if (!frames.isUsed(frame)) return frame;
        frames.clearUsed(frame);
        include(frames, frame);
      }
    }
  },

  annotate: (frames: Frames, frame: number): string =>
    `${Number(frames.isUsed(frame))}${Number(frames.isDirty(frame))}`,
};

function firstUnusedAndClean(frames: Frames, from: number): number {
  for (let frame = nextMember(frames, from); frame !== NONE; frame = nextMember(frames, frame + 1)) {
    if (!frames.isEvictable(frame)) continue;
    if (!frames.isUsed(frame) && !frames.isDirty(frame)) return frame;
    exclude(frames, frame);
  }
  return NONE;
}
