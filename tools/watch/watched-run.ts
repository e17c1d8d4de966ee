import type { Outcome } from "../../kernel/core/halt.ts";
import type { PoolId } from "../../kernel/include/types.ts";
import type { Finding, RelatedPlace } from "../findings/finding.ts";
import type { Findings } from "../findings/findings.ts";
import type { PoolExtent } from "../state/dump.ts";
import type { LiveTarget } from "../state/target.ts";
import type { Checker } from "./check/checker.ts";

/** A run in progress, as gdb, the page and dumps see it. */
export interface WatchedRun {
  readonly target: LiveTarget;
  readonly findings: Findings;
  /** Missing with --no-check. */
  readonly checker: Checker | undefined;
  /** Where each pool lies, which Xinu forgets. */
  readonly pools: ReadonlyMap<PoolId, PoolExtent>;
  /** Ends the run here and now, unless it is ending already. */
  stop(): void;
}

/** How a run ended, and what was found. */
export interface Ending {
  readonly outcome: Outcome;
  readonly findings: readonly Finding[];
  /** Only for a POSIX program that completed: how main ended, as a shell would show it. */
  readonly exitStatus?: number;
  /** Only for the outcome "idle": what each process is doing. */
  readonly waiting?: readonly RelatedPlace[];
}

/** The outcomes that are no fault of the program, in words. */
export const GOOD_ENDS = {
  completed: "the run completed",
  idle: "the run ended, since nothing more could happen",
} as const;

export function isGoodEnd(outcome: Outcome): outcome is keyof typeof GOOD_ENDS {
  return outcome in GOOD_ENDS;
}
