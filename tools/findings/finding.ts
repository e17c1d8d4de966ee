import type { SourceFrame } from "../binary/symbols/source-frame.ts";

/** A point in a program. A field is null if it is not known. */
export interface Place {
  /** `file`, `line` and `function` are those of the innermost frame in the user's own code. */
  readonly file: string | null;
  readonly line: number | null;
  readonly function: string | null;
  /** The library function or kernel call that the user's code was in, if any. */
  readonly through: string | null;
  readonly pid: number;
  /** The name of the process. */
  readonly process: string;
  /** Innermost first. */
  readonly backtrace: readonly SourceFrame[];
}

/** Another point that bears on a finding: where its block was allocated, or where a process waits. */
export interface RelatedPlace extends Place {
  readonly message: string;
}

/** Something wrong with a program. */
export interface Finding extends Place {
  readonly kind: string;
  /** Only an error makes the command exit with status 1. */
  readonly severity: "error" | "warning";
  readonly message: string;
  readonly address: number | null;
  readonly related: readonly RelatedPlace[];
  readonly notes: readonly string[];
  /** How many times it happened at this place. */
  count: number;
}
