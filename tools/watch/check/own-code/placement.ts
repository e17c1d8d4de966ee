// Judges where a program's own getmem or getstk has placed a block.

import { SYSERR } from "../../../../kernel/include/constants.ts";
import type { Address } from "../../../../kernel/include/types.ts";
import { roundmb } from "../../../../kernel/memory/free-list.ts";
import { stackBottom } from "../../../../kernel/memory/getstk.ts";
import { familyOf } from "../../../state/families.ts";
import type { Bounds } from "../../../state/free-list.ts";
import { heapOf } from "../../../state/free-list.ts";
import type { Tables } from "../../../state/target.ts";
import type { OpenCall } from "./open-calls.ts";
import { holds, subtract } from "./ranges.ts";
import { badAddress, type Problem } from "./verifier.ts";

/** The bytes that a heap call's result gives to its caller. A freemem gives none, and nor does a call that failed. */
export function promisedBy({ name, args: [nbytes] }: OpenCall, result: number): Bounds | undefined {
  if (name === "freemem" || result === SYSERR) return undefined;
  const start = name === "getstk" ? stackBottom(result, nbytes) : result;
  return { start, end: start + roundmb(nbytes) };
}

/** What is wrong with a block whatever else is in the heap. */
export function misplacement(
  { name, args }: OpenCall,
  result: Address,
  block: Bounds,
  target: Tables,
): Problem | undefined {
  if (block.start === block.end) return badAddress(result, `for a size of ${args[0]}, which must fail`);
  if (!holds(heapOf(target), block))
    return {
      ...badAddress(result, "and the block there is not all in the heap"),
      note: "to fail, return SYSERR",
    };
  if (block.start % familyOf(target.layout).blockAlignment === 0) return undefined;
  return badAddress(
    result,
    name === "getstk"
      ? "which is not the highest word of a block aligned to 8 bytes"
      : "which is not aligned to 8 bytes",
  );
}

/** Finds that some or all of a block has been left on the free list. */
export function stillFree(result: Address, block: Bounds, free: readonly Bounds[]): Problem | undefined {
  const size = block.end - block.start;
  const held = subtract([block], free).reduce((sum, { start, end }) => sum + end - start, 0);
  if (held === size) return undefined;
  return badAddress(
    result,
    held === 0
      ? "which is still on the free list"
      : `which is too small: it needs ${size} bytes, and ${size - held} of them are still free`,
  );
}
