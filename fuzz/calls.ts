import { CallWriter } from "./call-writer.ts";
import { hostForCalls, withBodies } from "./host.ts";
import { finishWatched, startRun } from "./machine.ts";
import type { Random } from "./random.ts";

/** Random system calls with wild arguments, through the trap. */
export async function calls(random: Random): Promise<string> {
  const host = await hostForCalls(random);
  const program = withBodies(host, new CallWriter(random, host).bodies());
  return finishWatched(random, startRun(random, program, host.profile));
}
