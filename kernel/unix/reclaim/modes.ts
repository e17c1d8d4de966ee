import type { Kernel } from "../../core/kernel.ts";
import { cheapestFirst } from "./cheapest-first.ts";
import { evictFirst } from "./evict.ts";
import { linuxLifeCycle } from "./linux.ts";
import { bsdDaemon } from "./pageout-daemon.ts";
import type { Reclaimer } from "./reclaimer.ts";

/** Xinu's way: the global clock, or whichever policy has been set. Reverse mapping shows it one entry for each frame. */
const byPolicy: Reclaimer = {
  reclaim(kernel: Kernel, spare: number): boolean {
    evictFirst(kernel, [kernel.replacement.victim(), spare]);
    return true;
  },
};

export function reclaimerOf({ config }: Kernel): Reclaimer {
  switch (config.reclaim) {
    case "policy":
      return byPolicy;
    case "bsd":
      return bsdDaemon;
    case "linux":
      return linuxLifeCycle;
    case "cheapest":
      return cheapestFirst;
  }
}
