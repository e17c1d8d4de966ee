/** The paths of a program and of the .out, .args and .in files beside it. Those files need not exist. */
export interface Test {
  readonly program: string;
  readonly out: string;
  readonly args: string;
  readonly input: string;
  /** Why it is not to be run. */
  readonly skip?: string;
}

export interface TestSettings {
  readonly with?: readonly string[];
  readonly seeds: number;
  readonly update?: boolean;
  readonly maxSteps: number;
  /** Seconds of real time for each run. 0 means no limit. */
  readonly timeout: number;
}

/** A test is broken if it cannot be read or compiled. */
export type Verdict = "passed" | "updated" | "failed" | "broken" | "skipped";

export interface Result {
  readonly name: string;
  readonly verdict: Verdict;
  /** One line. */
  readonly reason?: string;
  readonly details?: string;
}
