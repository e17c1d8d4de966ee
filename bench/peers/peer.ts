import { findProgram } from "../../tools/compile/find-program.ts";
import { type Trial, timed } from "../measure.ts";

/** Another way to run a workload, to be timed in turn with ours. */
export interface Peer {
  /** It takes `--version`. */
  readonly command: string;
  /** Builds a workload in the folder `scratch`. Gives nothing if the peer cannot host it. */
  build(workload: string, scratch: string): Trial | undefined;
}

export function noticeOf({ command }: Peer): string {
  if (!findProgram(command)) return `Skipped: ${command} is not installed.`;
  const [version] = /\d+\.\d+/.exec(timed(command, ["--version"]).stdout) ?? ["unknown"];
  return `The version of ${command} is ${version}.`;
}
