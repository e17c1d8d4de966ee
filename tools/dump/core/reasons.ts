// The phrases that say why a dump was taken.

import type { Place } from "../../findings/finding.ts";
import type { Ending, WatchedRun } from "../../watch/watched-run.ts";

const LONGEST_LABEL = 80;

export function requestReason(run: WatchedRun, label: string): string {
  return reasonHere(run, `memdump(${JSON.stringify(label.slice(0, LONGEST_LABEL))})`);
}

/** `what` happened where the current process is. */
export function reasonHere({ target }: WatchedRun, what: string): string {
  return what + at(target.place(target.site()));
}

export function endReason({ outcome, findings }: Ending): string {
  if (outcome === "completed") return "the run completed";
  const cause = findings.findLast(({ severity }) => severity === "error");
  return cause ? cause.kind + at(cause) : outcome;
}

function at({ file, line }: Place): string {
  return file === null || line === null ? "" : ` at ${file}:${line}`;
}
