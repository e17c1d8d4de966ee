// The start and the end of a process with an address space.

import type { Kernel } from "../../core/kernel.ts";
import { NULLPROC } from "../../include/constants.ts";
import type { Pid } from "../../include/types.ts";
import { ownerOf } from "../../paging/frames.ts";
import { frament, NONE, vment } from "../../paging/layouts.ts";
import { getpid } from "../../process/proctab.ts";
import { closeAll } from "../files/descriptors.ts";
import { descriptorOf } from "../frame-descriptor.ts";
import { regionsOf } from "./region.ts";
import { removeRegion } from "./region-map.ts";
import { clearSpace } from "./space.ts";
import { givePrivateStack } from "./stack.ts";
import { announceEnd } from "./waitpid.ts";

export function processCreated(kernel: Kernel, pid: Pid): void {
  clearSpace(kernel, pid);
  const isMain = getpid(kernel) === NULLPROC && pid === kernel.profile.mainPid;
  if (isMain && !kernel.threads[pid]) givePrivateStack(kernel, pid);
}

/** Gives back all that the space holds, but for its tables, which Xinu's `freeSpace` frees next. */
export function endSpace(kernel: Kernel, pid: Pid): void {
  const { ram, map } = kernel;
  // A page that is being read for the process belongs to an object, and others may want it.
  const loading = ram.i32(map.vmtab.at(pid) + vment.vloading);
  if (loading !== NONE && ownerOf(kernel, loading) === pid)
    ram.setI32(descriptorOf(kernel, loading) + frament.frpid, NULLPROC);
  ram.setI32(map.vmtab.at(pid) + vment.vloading, NONE);

  for (const region of regionsOf(kernel, pid)) removeRegion(kernel, region);
  closeAll(kernel, pid);
  clearSpace(kernel, pid);
  announceEnd(kernel, pid);
}
