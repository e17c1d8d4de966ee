import type { Kernel } from "../../core/kernel.ts";
import { NULL } from "../../include/constants.ts";
import type { Address } from "../../include/types.ts";
import { cached, vmobject } from "../layouts.ts";
import { regionsShowing } from "../rmap/rmap.ts";
import { counters } from "../state.ts";
import { inFrames, inSwap } from "./page-index.ts";

/**
 * Moves pages up from an object into the only shadow that it has left, without copying them. Those that the
 * shadow hides, or that have been unmapped, stay behind to be discarded. Without this, a process that forks
 * again and again would build a chain of any length, full of pages that no one can see.
 */
export function collapse(kernel: Kernel, object: Address, shadow: Address): void {
  const { ram } = kernel;
  const owner = ram.u32(object + vmobject.obowner);
  const offsetOf = (entry: Address): number => ram.u32(entry + cached.coffset);
  const isVisible = (offset: number): boolean =>
    inFrames.find(kernel, shadow, offset) === NULL &&
    inSwap.find(kernel, shadow, offset) === NULL &&
    regionsShowing(kernel, owner, offset).length > 0;

  // A page may be in both indexes, so all are chosen before any is moved.
  const moves = [inFrames, inSwap].map((index) => ({
    index,
    entries: index.between(kernel, object).filter((entry) => isVisible(offsetOf(entry))),
  }));
  for (const { index, entries } of moves)
    for (const entry of entries) {
      index.remove(kernel, entry);
      index.add(kernel, entry, shadow, offsetOf(entry));
    }
  counters.collapses.add(kernel);
}
