import { decoded } from "../console/bytes.ts";
import type { Kernel } from "../core/kernel.ts";
import { OK } from "../include/constants.ts";
import type { Status } from "../include/types.ts";

/** Asks whoever runs the machine for a dump of it. The program cannot tell whether one was taken. */
export function memdump(kernel: Kernel, label: string): Status {
  kernel.on.dumpRequested?.(decoded(label));
  return OK;
}
