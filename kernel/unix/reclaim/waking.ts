// Readying processes from places where the kernel cannot switch.

import type { Kernel } from "../../core/kernel.ts";
import { NPROC, PR_READY, PR_SLEEP } from "../../include/constants.ts";
import { nwaiting, readylist } from "../../include/globals.ts";
import type { Blocking, Pid } from "../../include/types.ts";
import { vment } from "../../paging/layouts.ts";
import { getpid, priorityOf, setState, stateOf } from "../../process/proctab.ts";
import { firstkey, insert } from "../../process/queue.ts";
import { ready, resched } from "../../process/resched.ts";
import { unsleep } from "../../process/sleep.ts";

/** Like `ready`, but the process runs only at the next `resched` or `giveWay`. */
export function wake(kernel: Kernel, pid: Pid): void {
  const { ram } = kernel;
  setState(ram, pid, PR_READY);
  insert(kernel, pid, ram.i16(readylist), priorityOf(ram, pid));
}

/** Lets a process of higher priority run, if one has been woken. Equals wait for their turn. */
export function* giveWay(kernel: Kernel): Blocking<void> {
  const { ram } = kernel;
  if (firstkey(ram, ram.i16(readylist)) > priorityOf(ram, getpid(kernel))) yield* resched(kernel);
}

/** A process that waits for a frame tries again each millisecond. This has them all try now. Rescheduling is deferred. */
export function* wakeFrameWaiters(kernel: Kernel): Blocking<void> {
  const { ram, map } = kernel;
  if (ram.i32(nwaiting) === 0) return;
  for (let pid = 0; pid < NPROC; pid++) {
    if (!ram.i32(map.vmtab.at(pid) + vment.vwaiting) || stateOf(ram, pid) !== PR_SLEEP) continue;
    unsleep(kernel, pid);
    yield* ready(kernel, pid);
  }
}
