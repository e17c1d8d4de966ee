import { PTE_ACCESSED, PTE_DIRTY } from "../../../../machine/page-table.ts";
import { PAGE_SHIFT, PAGE_SIZE } from "../../../../machine/ram.ts";
import type { Site } from "../../../findings/site.ts";
import type { LiveTarget } from "../../../state/target.ts";
import { MOST } from "../model.ts";
import type { Stage } from "./stage.ts";

const BITS = PTE_ACCESSED | PTE_DIRTY;

/** The frames of a booted kernel, from its page tables alone. They go round the dial in the order of their first use. */
export class TableFrameWatch {
  /** By place on the dial: the frame's physical number, and what is drawn in it. */
  readonly numbers: number[] = [];
  private readonly drawn: (number | undefined)[] = [];
  private readonly sites: (Site | undefined)[] = [];
  private readonly places = new Map<number, number>();

  constructor(
    private readonly target: LiveTarget,
    private readonly stage: Stage,
  ) {}

  /** A frame has a new page. `site` is where its process faulted. */
  mapped(frame: number, site: Site | undefined): void {
    if (!this.places.has(frame) && this.numbers.length < MOST.frames)
      this.places.set(frame, this.numbers.push(frame) - 1);
    const place = this.places.get(frame);
    if (place !== undefined) this.sites[place] = site;
  }

  refresh(): void {
    const { target, stage, drawn } = this;
    for (const [place, number] of this.numbers.entries()) {
      const mapping = target.mappingIn?.(number);
      const bits = mapping ? target.ram.i32(mapping.entry) & BITS : 0;
      const look = mapping && mapping.pid * 2 ** 32 + mapping.page + bits;
      if (look === drawn[place]) continue;
      drawn[place] = look;
      const address = number * PAGE_SIZE;
      if (!mapping) {
        stage.drop("frame", address);
        continue;
      }
      const { pid, page } = mapping;
      const state = {
        loading: false,
        use: (bits & PTE_ACCESSED) !== 0,
        modify: (bits & PTE_DIRTY) !== 0,
        savedDirty: false,
      };
      stage.put(
        { kind: "frame", address, length: PAGE_SIZE, frame: place, pid, page: page >>> PAGE_SHIFT, ...state },
        this.sites[place],
      );
    }
  }
}
