// The HTML page of a run or of a dump: one file that needs nothing else.

import type { Dump } from "../../state/dump.ts";
import type { Inspection } from "../../state/inspection/model.ts";
import type { Ending, WatchedRun } from "../../watch/watched-run.ts";
import { dumpData } from "./dump/dump-data.ts";
import { html } from "./html.ts";
import { follow } from "./record/follow.ts";
import { Recorder } from "./record/recorder.ts";

/** Call it before the run starts, and what it returns once, when the run has ended. */
export function recordPage(run: WatchedRun, title: string): (report: Ending) => string {
  const recorder = new Recorder(run);
  follow(run.target, recorder);
  return (report) => html(recorder.finish(title, report));
}

export function dumpPage(dump: Dump, inspection: Inspection, title: string): string {
  return html(dumpData(dump, inspection, title));
}
