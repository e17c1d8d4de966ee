import type { Kernel } from "../../core/kernel.ts";

/** A way of choosing the pages to evict. */
export interface Reclaimer {
  start?(kernel: Kernel): void;
  /**
   * No frame is free. Evicts a page, or returns false if the caller is to wait. `spare` is a page to fall
   * back on, when all those that it would choose are pinned, or dirty with nowhere to go.
   */
  reclaim(kernel: Kernel, spare: number): boolean;
  /** Frames are about to be taken. */
  allocating?(kernel: Kernel): void;
  /** The disk has finished writing a page that stays in its frame. */
  written?(kernel: Kernel, frame: number): void;
}
