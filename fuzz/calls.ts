import { CallWriter } from "./call-writer.ts";
import { hostFor, KERNELS, withBodies } from "./host.ts";
import { finishWatched, startRun } from "./machine.ts";
import type { Random } from "./random.ts";

/** Random system calls with wild arguments, through the trap. Unix has the most calls, and gets the most cases. */
export async function calls(random: Random): Promise<string> {
  const host = await hostFor(random.oneIn(2) ? "unix" : random.pick(KERNELS));
  const program = withBodies(host, new CallWriter(random, host).bodies());
  return finishWatched(random, startRun(random, program, host.profile));
}
