import type { Kernel } from "../core/kernel.ts";
import { nevictions } from "../include/globals.ts";
import { entryOf, setEntryOf } from "./frame-entries.ts";
import { freeFrame, ownerOf, pageOf, slotOf } from "./frames.ts";
import { absentEntry } from "./swap.ts";
import { isDirty, writePage } from "./write-page.ts";

/** Takes a page out of its frame, and frees the frame. Returns whether it had to be written. */
export function pageout(kernel: Kernel, frame: number): boolean {
  const dirty = isDirty(entryOf(kernel, frame));
  if (dirty) writePage(kernel, frame);
  kernel.replacement.removed(frame);
  setEntryOf(kernel, frame, absentEntry(kernel, slotOf(kernel, frame)));
  (kernel.profile.extension?.freeFrame ?? freeFrame)(kernel, frame);
  kernel.ram.add(nevictions, 1);
  kernel.on.evicted?.(frame, ownerOf(kernel, frame), pageOf(kernel, frame), dirty);
  return dirty;
}
