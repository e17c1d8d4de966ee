import type { Kernel } from "../../core/kernel.ts";
import type { Address } from "../../include/types.ts";
import { NONE } from "../../paging/layouts.ts";
import { DEV_FILES, DEV_SWAP, PAGE_FILE, PAGE_SWAP, PAGE_ZERO } from "../constants.ts";
import { blockOf, isWritten } from "../files/inodes.ts";
import { chainOf, isFile } from "./object.ts";
import { cachedFrame } from "./page-cache.ts";
import { swapSlotOf } from "./swap-map.ts";

/** Where a page is. The last three fields are System V's disk block descriptor. */
export interface Location {
  /** The object that has the page, or is to have it. */
  readonly object: Address;
  /** NONE if it is not in memory. */
  readonly frame: number;
  readonly type: typeof PAGE_ZERO | typeof PAGE_SWAP | typeof PAGE_FILE;
  /** For a page of zeros, these are NONE. Blocks are counted from the start of their device. */
  readonly device: number;
  readonly block: number;
}

const ZEROS = { type: PAGE_ZERO, device: NONE, block: NONE } as const;

/** Looks for a page down a chain of shadows. The first object to have it hides all beneath. */
export function locate(kernel: Kernel, top: Address, offset: number): Location {
  for (const object of chainOf(kernel, top)) {
    const frame = cachedFrame(kernel, object, offset);
    if (isFile(kernel, object))
      return isWritten(kernel, object, offset)
        ? { object, frame, type: PAGE_FILE, device: DEV_FILES, block: blockOf(kernel, object, offset) }
        : { object, frame, ...ZEROS };
    const slot = swapSlotOf(kernel, object, offset);
    if (slot !== NONE) return { object, frame, type: PAGE_SWAP, device: DEV_SWAP, block: slot };
    if (frame !== NONE) return { object, frame, ...ZEROS };
  }
  return { object: top, frame: NONE, ...ZEROS };
}
