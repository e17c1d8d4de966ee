// The virtual memory of Unix and Linux, as a profile over the one kernel. docs/unix.md is the way in.

import { PAGE_SIZE } from "../../machine/ram.ts";
import type { Profile } from "../core/profile.ts";
import { NPROC } from "../include/constants.ts";
import { identityMapBytes } from "../memory/memory-map.ts";
import { getpid } from "../process/proctab.ts";
import { callsWith, STOCK } from "../stock.ts";
import { initZones } from "./allocators/buddy.ts";
import { initCaches } from "./allocators/caches.ts";
import { UNIX_CALLS } from "./calls.ts";
import { pagedesc } from "./layouts.ts";
import { UNIX_PAGER } from "./pager.ts";
import { reclaimerOf } from "./reclaim/modes.ts";
import { DAEMON_PID } from "./reclaim/pageout-daemon.ts";
import { initQueues } from "./reclaim/queues.ts";
import { chargeCpu } from "./sharing/cpu-time.ts";
import { controlLoad } from "./sharing/load-control.ts";
import { sampleIfDue } from "./sharing/working-set.ts";
import { processCreated } from "./space/lifetime.ts";
import { clearSpace } from "./space/space.ts";
import { stateBytes } from "./state.ts";

export const UNIX: Profile = {
  ...STOCK,
  name: "unix",
  config: { unix: true, tablePages: 1024 },
  calls: callsWith(UNIX_CALLS),
  // A POSIX program's variables are linked at the first private address.
  macros: (config): Record<string, number> => ({ XINU_PRIVATE_START: identityMapBytes(config, UNIX) }),
  nproc: DAEMON_PID,

  pager: UNIX_PAGER,
  stateBytes,
  frameRowBytes: pagedesc.size,
  // As in Linux, the kernel has an address for every frame below the high zone.
  identityMapEnd: ({ memory, frames, normalLimit }): number =>
    Math.max(memory, Math.min(memory + frames * PAGE_SIZE, normalLimit)),

  start(kernel): void {
    initZones(kernel);
    initCaches(kernel);
    initQueues(kernel);
    for (let pid = 0; pid < NPROC; pid++) clearSpace(kernel, pid);
    reclaimerOf(kernel).start?.(kernel);
  },
  created: processCreated,
  switching: chargeCpu,
  elapsed(kernel): void {
    sampleIfDue(kernel, getpid(kernel));
    if (kernel.config.loadControl) controlLoad(kernel);
  },
};
