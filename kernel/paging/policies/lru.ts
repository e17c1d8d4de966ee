import { LRU } from "../../include/constants.ts";
import { append, firstEvictable, unlink } from "./frame-list.ts";
import type { Frames, NamedPolicy } from "./policy.ts";

/** Evicts the page whose last use is longest ago. Each reference moves its page to the end of a list. */
export const lru: NamedPolicy = {
  name: "lru",
  id: LRU,
  hasHand: false,
  loaded: append,
  removed: unlink,
  victim: firstEvictable,

  referenced(frames: Frames, frame: number): void {
    unlink(frames, frame);
    append(frames, frame);
  },
};
