// What the words of a column suggest that it holds.
import { mostly } from "./detect-notation.ts";
import { isOperation } from "./words.ts";

export function distinct(column: readonly string[]): number {
  return new Set(column).size;
}

export function isOperations(column: readonly string[]): boolean {
  return column.every(isOperation);
}

export function isRising(column: readonly string[]): boolean {
  return column.every((word, at) => at === 0 || Number(word) > Number(column[at - 1]));
}

export function neverFalls(column: readonly string[]): boolean {
  return column.every((word, at) => at === 0 || Number(word) >= Number(column[at - 1]));
}

/** Whether a column could be an operation that is given as a digit. */
export function isCode(column: readonly string[]): boolean {
  return column.every((word) => /^[012]$/.test(word));
}

export function isShort(column: readonly string[], digits = 5): boolean {
  return column.every((word) => word.length <= digits && /^\d+$/.test(word));
}

/** Whether a few small numbers or names recur. Sizes do too, but they are powers of two. */
export function couldBePids(column: readonly string[]): boolean {
  const areSizes =
    column.every((word) => /^(?:1|2|4|8|16|32|64)$/.test(word)) && column.some((word) => Number(word) > 2);
  return (
    distinct(column) > 1 &&
    distinct(column) * 2 <= column.length &&
    !areSizes &&
    mostly(column, (word) => /^\p{L}*\d{0,7}$/u.test(word))
  );
}
