// What Unix's profile becomes for a program that was linked with libxc/posix. docs/posix.md is the way in.

import { encoded } from "../../console/bytes.ts";
import type { Kernel } from "../../core/kernel.ts";
import type { Profile } from "../../core/profile.ts";
import { NULLPROC } from "../../include/constants.ts";
import type { Blocking } from "../../include/types.ts";
import { KILLED } from "../../paging/diagnostics.ts";
import { getpid } from "../../process/proctab.ts";
import { clearSpace } from "../space/space.ts";
import { FIRST_POSIX_CALL, kinent, POSIX_CALL_NAMES, SIGFPE, SIGILL } from "./abi.ts";
import { POSIX_CALLS } from "./calls.ts";
import { adopt, bury, exit, INIT } from "./family.ts";
import { kinOf } from "./kintab.ts";
import { hideKernel, runMain, segmentationFault } from "./space.ts";

const PROGRAM_NAME = "./a.out";

/** `args` are main's, after the program's name. */
export function posixProfile(unix: Profile, args: readonly string[]): Profile {
  // Xinu's own calls are left out, since several have the same names as these.
  const calls: Profile["calls"][number][] = [];
  for (const [index, name] of POSIX_CALL_NAMES.entries())
    calls[FIRST_POSIX_CALL + index] = { name, ...POSIX_CALLS[name] };
  return {
    ...unix,
    calls,
    tellsParent: false,
    farewell: "",
    pager: {
      ...unix.pager,
      reportIllegal: segmentationFault,
      freeSpace(kernel, pid): void {
        unix.pager.freeSpace(kernel, pid);
        bury(kernel, pid);
      },
    },
    exception(kernel, fault): Blocking<void> {
      kernel.on.fault?.({ ...fault, notes: [KILLED] }, false);
      return exit(kernel, fault.kind === "divide-error" ? SIGFPE : SIGILL);
    },
    start(kernel): void {
      unix.start?.(kernel);
      hideKernel(kernel);
    },
    created(kernel, pid): void {
      clearSpace(kernel, pid);
      if (getpid(kernel) !== NULLPROC || pid !== unix.mainPid) return;
      adopt(kernel, INIT, pid);
      kernel.threads[pid] = { continuation: runMain(kernel, pid, [PROGRAM_NAME, ...args].map(encoded)) };
    },
  };
}

/** Once main has ended: its status as a shell gives it, which for a signal is 128 more than the signal's number. */
export function exitStatusOfMain(kernel: Kernel): number {
  const status = kernel.ram.i32(kinOf(kernel, kernel.profile.mainPid) + kinent.kstatus);
  return status & 0x7f ? 128 + (status & 0x7f) : status >> 8;
}
