// Which bytes of a thing a page shows.
import { WORD } from "../../../kernel/include/layouts.ts";
import type { Ram } from "../../../machine/ram.ts";
import type { Facts } from "./model.ts";

export const MOST_WORDS = 16;

/** A stack is used from its top, and anything else from its bottom. */
export function firstShown(facts: Facts, mostWords: number): number {
  const isStack = facts.kind === "block" && facts.role === "stack";
  return facts.address + (isStack ? Math.max(facts.length - mostWords * WORD, 0) : 0);
}

/** The words from `firstShown` on. They stop at the end of the thing, or of RAM. */
export function shownWords(ram: Ram, facts: Facts, mostWords: number): number[] {
  const first = firstShown(facts, mostWords);
  const end = Math.min(facts.address + facts.length, first + mostWords * WORD, ram.size);
  const words = new Array<number>(first < 0 || end < first ? 0 : Math.floor((end - first) / WORD));
  for (let index = 0; index < words.length; index++)
    words[index] = ram.view.getInt32(first + index * WORD, true);
  return words;
}
