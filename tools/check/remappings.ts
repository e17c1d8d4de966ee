import { observe } from "../../kernel/events.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import { getpid } from "../../kernel/process/proctab.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import type { Locator, Site } from "../live/locator.ts";
import type { RelatedSite } from "../report/findings.ts";
import { RangeMap } from "./range-map.ts";

/** What mmap and munmap last did to each address of each process. */
export class Remappings {
  private readonly spaces: (RangeMap<Site | "mapped"> | undefined)[] = [];

  constructor(
    private readonly kernel: Kernel,
    locator: Locator,
  ) {
    observe(kernel.on, {
      remapped: (call, start, end): void => {
        const pid = getpid(kernel);
        this.spaces[pid] ??= new RangeMap();
        this.spaces[pid].set(start, end, call === "munmap" ? locator.site() : "mapped");
      },
      forked: (parent, child): void => {
        this.spaces[child] = this.spaces[parent]?.copy((change) => change);
      },
      ending: (pid): void => {
        this.spaces[pid] = undefined;
      },
    });
  }

  /** If so, an address in the range of the vgetmem heap is no longer part of that heap. */
  covers(address: VirtualAddress): boolean {
    return this.changeAt(address) !== undefined;
  }

  /** The munmap that took an address from the current process, if one did. */
  unmapping(address: VirtualAddress): RelatedSite[] {
    const site = this.changeAt(address);
    return typeof site === "object" ? [{ message: "it was unmapped", site }] : [];
  }

  private changeAt(address: VirtualAddress): Site | "mapped" | undefined {
    return this.spaces[getpid(this.kernel)]?.spanAt(address)?.value;
  }
}
