import type { Kernel } from "../../core/kernel.ts";
import { DEFER_START, DEFER_STOP } from "../../include/constants.ts";
import type { Blocking, Pid, Status } from "../../include/types.ts";
import { kill } from "../../process/kill.ts";
import { getpid, isbadpid, noSuchProcess } from "../../process/proctab.ts";
import { resched_cntl } from "../../process/resched.ts";
import { giveWay } from "../reclaim/waking.ts";
import { hasEnded } from "./waitpid.ts";

/** Xinu's kill lets the parent run when the victim is half dead, and so perhaps the victim too. This does not. */
export function* killAtOnce(kernel: Kernel, pid: Pid): Blocking<Status> {
  if (pid === getpid(kernel) || isbadpid(kernel, pid)) return yield* kill(kernel, pid);
  if (pid >= kernel.profile.nproc) return kernel.refuse("the pageout daemon cannot be killed");
  if (hasEnded(kernel, pid)) return noSuchProcess(kernel, pid);
  yield* resched_cntl(kernel, DEFER_START);
  const status = yield* kill(kernel, pid);
  yield* resched_cntl(kernel, DEFER_STOP);
  yield* giveWay(kernel);
  return status;
}
