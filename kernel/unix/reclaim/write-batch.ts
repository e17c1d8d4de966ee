import type { Kernel } from "../../core/kernel.ts";
import { isAnonymous, objectIn, offsetIn } from "../frame-descriptor.ts";
import { cluster } from "../objects/swap-map.ts";
import { counters } from "../state.ts";
import { canLeave, evict } from "./evict.ts";

/**
 * Evicts dirty pages, a batch at a time. The anonymous pages of a batch get slots side by side, and those of
 * files go in the order of their blocks, so that the disk seldom has to seek.
 */
export function evictTogether(kernel: Kernel, dirty: readonly number[]): void {
  const { writeBatch } = kernel.config;
  for (let done = 0; done < dirty.length; done += writeBatch) {
    const batch = dirty.slice(done, done + writeBatch);
    const anonymous = batch.filter((frame) => isAnonymous(kernel, frame));
    const ofFiles = batch
      .filter((frame) => !isAnonymous(kernel, frame))
      .sort((a, b) => objectIn(kernel, a) - objectIn(kernel, b) || offsetIn(kernel, a) - offsetIn(kernel, b));
    if (anonymous.length > 1) cluster(kernel, anonymous);
    // Swap may fill up on the way.
    for (const frame of [...anonymous, ...ofFiles]) if (canLeave(kernel, frame)) evict(kernel, frame);
    counters.writeBatches.add(kernel);
  }
}
