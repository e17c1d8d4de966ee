import { GCA } from "../../include/constants.ts";
import { type Frames, type NamedPolicy, nextEvictable } from "./policy.ts";

/**
 * One hand sweeps the frames of all processes. By (use, modify), it turns (1,1) into (1,0), turns (1,0)
 * into (0,0), and reclaims (0,0). So a page that was read gets a second chance, and a page that was
 * written, which costs more to evict, gets a third.
 */
export const globalClock: NamedPolicy = {
  name: "global-clock",
  id: GCA,
  hasHand: true,
  legend: "use and modify bits, and d for saved-dirty",

  victim(frames: Frames): number {
    for (;;) {
      const frame = nextEvictable(frames);
      if (frames.isModified(frame)) frames.clearModified(frame);
      else if (frames.isUsed(frame)) frames.clearUsed(frame);
      else return frame;
    }
  },

  annotate(frames: Frames, frame: number): string {
    const savedDirty = frames.isDirty(frame) && !frames.isModified(frame);
    return `${Number(frames.isUsed(frame))}${Number(frames.isModified(frame))}${savedDirty ? "d" : ""}`;
  },
};
