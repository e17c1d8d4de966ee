// The phrases that say why a dump was taken.

import { atPlace } from "../../findings/render.ts";
import type { Ending, WatchedRun } from "../../watch/watched-run.ts";
import { GOOD_ENDS, isGoodEnd } from "../../watch/watched-run.ts";

const LONGEST_LABEL = 80;

export function requestReason(run: WatchedRun, label: string): string {
  return reasonHere(run, `memdump(${JSON.stringify(label.slice(0, LONGEST_LABEL))})`);
}

/** `what` happened where the current process is. */
export function reasonHere({ target }: WatchedRun, what: string): string {
  return what + atPlace(target.place(target.site()));
}

export function endReason({ outcome, findings }: Ending): string {
  if (isGoodEnd(outcome)) return GOOD_ENDS[outcome];
  const cause = findings.findLast(({ severity }) => severity === "error");
  return cause ? cause.kind + atPlace(cause) : outcome;
}
