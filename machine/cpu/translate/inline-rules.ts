// Expressions for the rules of shadow/rules.ts. Each settles the commonest cases itself, which saves a call.
import { PAGE_SHIFT } from "../../ram.ts";
import { DOUBT, FLAGS, FOREIGN, FOREIGN_SHIFT, UNSET } from "../../shadow/rules.ts";

/** The shadow of a value that is known to be plain. */
export const PLAIN = "0";

export type Rule = "add" | "subtract" | "and" | "or" | "mix";

/** `values` are the operands themselves, for the rules that want them. */
export function combined(rule: Rule | "either", a: string, b: string, values: readonly string[]): string {
  const call = `rules.${rule}(${[a, b, ...values]})`;
  if (rule === "either") return `${a} & ${UNSET} ? ${a} : ${b}`;
  if (rule === "add") return `${a} === ${PLAIN} || ${b} === ${PLAIN} ? ${a} | ${b} : ${call}`;
  if (rule !== "subtract") return `(${a} | ${b}) === ${PLAIN} ? ${PLAIN} : ${call}`;
  const areInOneBlock = `${a} === ${b} && (${a} & ${FLAGS}) === 0 && ${a} !== ${DOUBT}`;
  return `${b} === ${PLAIN} ? ${a} : ${areInOneBlock} ? ${PLAIN} : ${call}`;
}

/** Whether `rules.extract` would give other than PLAIN. */
export function hasShadow(word: string, lane: string, size: number): string {
  const own = `(${word} & ${UNSET} ? ${word} : ~${word} >> ${FOREIGN_SHIFT})`;
  const isForeign = `(${word} & ${UNSET}) === 0 && (${word} >> ${FOREIGN_SHIFT} & ${lanes(lane, size)}) !== 0`;
  return `${word} !== ${PLAIN} && (${own} & ${lanes(lane, size)}) !== 0${size > 1 ? ` && !(${isForeign})` : ""}`;
}

export function extracted(word: string, lane: string, size: number): string {
  return `${hasShadow(word, lane, size)} ? rules.extract(${word}, ${lane}, ${size}) : ${PLAIN}`;
}

export function inserted(word: string, value: string, lane: string, size: number): string {
  const unset = `${word} & ~${lanes(lane, size)}`;
  const piece = `(${word} | ${lanes(lane, size)} << ${FOREIGN_SHIFT})`;
  const isGone = `${word} === ${PLAIN} || (${piece} & ${FOREIGN}) === ${FOREIGN}`;
  const rest = `${word} & ${UNSET} ? (${unset} & ${UNSET} ? ${unset} : ${PLAIN}) : ${isGone} ? ${PLAIN} : ${piece}`;
  if (value === PLAIN) return rest;
  return `${value} === ${PLAIN} ? (${rest}) : rules.insert(${word}, ${value}, ${lane}, ${size})`;
}

function lanes(lane: string, size: number): string {
  return `(${(1 << size) - 1} << ${lane})`;
}

/** A statement for a physical address whose shadow may be given another value than PLAIN. */
export function touch(address: string): string {
  return `touched[${address} >>> ${PAGE_SHIFT}] = 1;`;
}
