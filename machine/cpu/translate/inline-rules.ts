// Expressions for the rules of shadow/rules.ts. Each settles the commonest cases itself, which saves a call.
import { DOUBT, FLAGS, UNSET } from "../../shadow/rules.ts";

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

export function extracted(word: string, lane: string, size: number): string {
  const areSet = `(${word} & ${UNSET}) !== 0 && (${word} & ${lanes(lane, size)}) === 0`;
  return `${word} === ${PLAIN} || ${areSet} ? ${PLAIN} : rules.extract(${word}, ${lane}, ${size})`;
}

export function inserted(word: string, value: string, lane: string, size: number): string {
  const rest = `${word} & ~${lanes(lane, size)}`;
  const call = `rules.insert(${word}, ${value}, ${lane}, ${size})`;
  return `${value} === ${PLAIN} && (${word} & ${UNSET}) !== 0 ? (${rest} & ${UNSET} ? ${rest} : ${PLAIN}) : ${call}`;
}

function lanes(lane: string, size: number): string {
  return `(${(1 << size) - 1} << ${lane})`;
}
