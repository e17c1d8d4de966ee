// The phrases that say why a dump was taken.
import type { Place } from "../../findings/finding.ts";
import type { Report, Run } from "../../run/run.ts";

const LONGEST_LABEL = 80;

export function requestReason(run: Run, label: string): string {
  return reasonHere(run, `memdump(${JSON.stringify(label.slice(0, LONGEST_LABEL))})`);
}

/** `what` happened where the current process is. */
export function reasonHere({ locator }: Run, what: string): string {
  return what + at(locator.place(locator.site()));
}

export function endReason({ outcome, findings }: Report): string {
  if (outcome === "completed") return "the run completed";
  const cause = findings.findLast(({ severity }) => severity === "error");
  return cause ? cause.kind + at(cause) : outcome;
}

function at({ file, line }: Place): string {
  return file === null || line === null ? "" : ` at ${file}:${line}`;
}
