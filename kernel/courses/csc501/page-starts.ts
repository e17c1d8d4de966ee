// The course's sample program writes to the first byte of every page below 4 MiB, and expects to go on running.
// So its functions and the headers of the free list are kept off those bytes. `memlist` is off them already.
import type { Config } from "../../core/config.ts";
import type { CompilerVersion } from "../../core/profile.ts";
import { memblk } from "../../include/layouts.ts";
import type { Address } from "../../include/types.ts";
import { heapBounds } from "../../memory/meminit.ts";
import type { HeapBounds } from "../../memory/memory-map.ts";

/** Stacks are mostly whole pages, so moving the heap's end also keeps the header of a freed stack off a page's start. */
export function heapOffPageStarts(config: Config, programEnd: Address): HeapBounds {
  const { heapStart, heapEnd } = heapBounds(config, programEnd);
  return { heapStart: heapStart + memblk.size, heapEnd: heapEnd - memblk.size };
}

/** Starts each function just past the start of a page of its own, where the compiler is able to. */
export function functionsOffPageStarts({ family, majorVersion }: CompilerVersion): string[] {
  // Apple numbers its clang differently, and its 12 is the first that is as new as clang 10.
  if (majorVersion < (family === "gcc" ? 8 : 12)) return [];
  return ["-falign-functions=4096", "-fpatchable-function-entry=16,16"];
}
