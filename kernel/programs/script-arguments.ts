// A program is run without being type-checked, so its arguments are checked here, at the line that gives them.
import { encoded } from "../console/bytes.ts";
import type { Varargs } from "../console/format.ts";
import type { Kernel } from "../core/kernel.ts";
import { NULL } from "../include/constants.ts";
import type { Blocking } from "../include/types.ts";
import { loadString } from "../paging/access.ts";
import { isGenerator, MissingYield, Request } from "./request.ts";
import type { Program } from "./system.ts";

interface Types {
  number: number;
  string: string;
  function: Program<never>;
}

export function expect<Type extends keyof Types>(call: string, type: Type, value: unknown): Types[Type] {
  if (type === "function" && isGenerator(value))
    throw new TypeError(`${call} takes the function itself: write its name without parentheses`);
  checkHasRun(value);
  if (typeof value === type && !Number.isNaN(value)) return value as Types[Type];
  throw new TypeError(
    `${call} takes a ${type} here, not ${typeof value === "string" ? `"${value}"` : String(value)}`,
  );
}

/** Refuses a call, or a helper's generator, that stands where its result should. */
export function checkHasRun(value: unknown): void {
  if (value instanceof Request) throw value.neverRan();
  if (isGenerator(value))
    throw new MissingYield(
      "an argument is a generator that never ran: write `yield*` before the call that made it",
    );
}

/** The arguments after a format. */
export class ListArguments implements Varargs {
  private taken = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly values: readonly unknown[],
  ) {}

  /** A string counts as its first byte, which is what `%c` wants. */
  *word(): Blocking<number> {
    const value = this.values[this.taken];
    const number = yield* this.double();
    return typeof value === "string" ? encoded(value).charCodeAt(0) | 0 : number | 0;
  }

  // biome-ignore lint/correctness/useYield: only C's arguments can take a page fault
  *double(): Blocking<number> {
    return Number(this.values[this.taken++]);
  }

  *string(most: number): Blocking<string | undefined> {
    const value = this.values[this.taken++] ?? NULL;
    if (typeof value !== "number") return encoded(String(value));
    return value === NULL ? undefined : yield* loadString(this.kernel, value, most);
  }
}
