import type { Trial } from "../measure.ts";

/** Another way to run a workload, to be timed in turn with ours. */
export interface Peer {
  /** It takes `--version`. */
  readonly command: string;
  /** Builds a workload in the folder `scratch`. Gives nothing if the peer cannot host it. */
  build(workload: string, scratch: string): Trial | undefined;
}
