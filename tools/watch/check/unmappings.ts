import type { VirtualAddress } from "../../../machine/page-table.ts";
import { RangeMap } from "../../base/range-map.ts";
import type { RelatedSite } from "../../findings/findings.ts";
import type { Site } from "../../findings/site.ts";
import type { LiveTarget } from "../../state/target.ts";

/** The munmap that took each address from each process, unless it has been mapped again. */
export class Unmappings {
  private readonly spaces: (RangeMap<Site> | undefined)[] = [];

  constructor(private readonly target: LiveTarget) {
    target.listen({
      remapped: (call, start, end): void => {
        const pid = target.currentPid;
        this.spaces[pid] ??= new RangeMap();
        this.spaces[pid].set(start, end, call === "munmap" ? target.site() : undefined);
      },
      forked: (parent, child): void => {
        this.spaces[child] = this.spaces[parent]?.copy((site) => site);
      },
      ending: (pid): void => {
        this.spaces[pid] = undefined;
      },
    });
  }

  causeOf(address: VirtualAddress): RelatedSite[] {
    const site = this.spaces[this.target.currentPid]?.spanAt(address)?.value;
    return site ? [{ message: "it was unmapped", site }] : [];
  }
}
