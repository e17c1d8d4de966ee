// How to say that a trace can be read in more than one way.
import { UsageError } from "../../base/usage-error.ts";

export interface Reading {
  /** The flags that select it, exactly as they are typed. */
  readonly flags: string;
  /** When it is the right one, in words that follow "if". */
  readonly when: string;
}

export interface Doubt {
  readonly question: string;
  readonly readings: readonly Reading[];
}

export function describeDoubt({ question, readings }: Doubt): string {
  return [`${question}.`, ...readings.map(({ flags, when }) => `  If ${when}, give ${flags}`)].join("\n");
}

/** The refusal of a trace for which no reading is safe to assume. */
export class Ambiguous extends UsageError {
  constructor(readonly doubt: Doubt) {
    super(`it is ambiguous: ${describeDoubt(doubt)}`);
  }
}
