// What the page is showing: a step, the things as of that step, and what the reader has picked.
import type { Facts, PageData, Step, Thing } from "../model.ts";

export type ThingOf<Kind extends Facts["kind"]> = Thing & { readonly facts: Extract<Facts, { kind: Kind }> };

export class View {
  index = -1;
  /** A place that the reader asked for, in place of the step's own. */
  spot: number | undefined = undefined;
  /** The thing that the reader picked, or else the one that the step is about. */
  subject: Thing | undefined = undefined;
  private picked: { readonly key?: number; readonly address: number } | undefined = undefined;
  private readonly things = new Map<number, Thing>();

  constructor(
    readonly data: PageData,
    private readonly redraw: () => void,
  ) {}

  get step(): Step {
    return this.data.steps[this.index];
  }

  /** How many events were left out just before a step. */
  gapBefore(index: number): number {
    const { steps } = this.data;
    return index === 0 ? 0 : steps[index].event - steps[index - 1].event - 1;
  }

  /** In address order. */
  all<Kind extends Facts["kind"]>(kind: Kind): ThingOf<Kind>[] {
    return [...this.things.values()]
      .filter((thing): thing is ThingOf<Kind> => thing.facts.kind === kind)
      .sort((one, other) => one.facts.address - other.facts.address);
  }

  go(index: number): void {
    const { steps } = this.data;
    const target = Math.max(0, Math.min(index, steps.length - 1));
    // A page has few enough steps that going back can be done by starting again.
    if (target < this.index) {
      this.things.clear();
      this.index = -1;
    }
    while (this.index < target) {
      const { put, drop } = steps[++this.index];
      for (const key of drop) this.things.delete(key);
      for (const thing of put) this.things.set(thing.key, thing);
    }
    this.spot = undefined;
    this.update();
  }

  /** A pick stays on its address, so one can watch what becomes of a block. With none, it is cleared. */
  pick(address?: number, key?: number): void {
    this.picked = address === undefined ? undefined : { address, key };
    this.update();
  }

  showSpot(spot: number): void {
    this.spot = spot;
    this.update();
  }

  /** Makes a drawing of a thing clickable, and marks it if it is the subject. */
  bind<Drawn extends Element>(drawn: Drawn, { key, facts }: Thing): Drawn {
    drawn.classList.toggle("subject", key === this.subject?.key);
    drawn.setAttribute("data-key", String(key));
    drawn.addEventListener("click", () =>
      this.pick(key === this.picked?.key ? undefined : facts.address, key),
    );
    return drawn;
  }

  private update(): void {
    const { picked } = this;
    this.subject = this.things.get(picked?.key ?? -1) ?? this.smallestAt(picked?.address ?? this.step.focus);
    this.redraw();
  }

  private smallestAt(address = -1): Thing | undefined {
    return [...this.things.values()]
      .filter(({ facts }) => address >= facts.address && address < facts.address + facts.length)
      .sort((one, other) => one.facts.length - other.facts.length)[0];
  }
}
