// What a row of the system-call table is. The table itself is in system-calls.ts.
import type { Varargs } from "../console/format.ts";
import type { Kernel } from "../core/kernel.ts";
import type { Blocking } from "../include/types.ts";
import type { Entry } from "../process/create.ts";

/** A function of the program's, as the kernel calls it. */
export type Routine = (args: readonly number[]) => Blocking<number>;

/** The kinds of parameter, and what the kernel is handed for each. */
interface Parameters {
  int: number;
  short: number;
  unsigned: number;
  address: number;
  entry: Entry;
  /** A function that the call will call. C gives its address. */
  routine: number | Routine;
  string: string;
  /** A string, of which only as much is read as a process's name can hold. */
  name: string;
  /** In C, a count and then that many words. */
  words: readonly number[];
  "...": Varargs;
}

export type Parameter = keyof Parameters;
export type Argument = Parameters[Parameter];

const NUMBERS: readonly Parameter[] = ["int", "short", "unsigned", "address"];

export interface SystemCall {
  readonly parameters: readonly Parameter[];
  /** Whether each parameter is a plain number. */
  readonly takesNumbers: boolean;
  /** An address or an unsigned result is SYSERR, as -1, when the call fails. */
  readonly result: "int" | "unsigned" | "address";
  readonly run: (kernel: Kernel, ...args: Argument[]) => number | Blocking<number>;
  /** The form that TypeScript programs get, if it cannot be the same as C's. */
  readonly scripted?: SystemCall;
}

export interface NamedCall extends SystemCall {
  readonly name: string;
}

/** Makes a row of the table, and has the compiler check that the function takes those parameters. */
export function call<const Kinds extends readonly Parameter[]>(
  run: (kernel: Kernel, ...args: { [I in keyof Kinds]: Parameters[Kinds[I]] }) => number | Blocking<number>,
  parameters: Kinds,
  result: SystemCall["result"] = "int",
): SystemCall {
  const takesNumbers = parameters.every((kind) => NUMBERS.includes(kind));
  return { parameters, takesNumbers, result, run: run as unknown as SystemCall["run"] };
}

/** Takes what a row's `run` returned, which is a result or a generator, and returns the call's result. */
export function* resultOf(started: number | Blocking<number>): Blocking<number> {
  if (typeof started === "number") return started;
  return yield* started;
}

/** Converts a word as C would for a parameter of that kind: a `short` keeps its low 16 bits, for example. */
export function narrow(kind: Parameter, word: number): number {
  if (kind === "int") return word | 0;
  return kind === "short" ? (word << 16) >> 16 : word >>> 0;
}
