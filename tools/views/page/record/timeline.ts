// Chooses which events get onto the page. Nobody knows that an event leads to a finding or to the end
// until later, so the latest ones wait in a ring, with what is needed to undo them.
import type { Site } from "../../../findings/site.ts";
import { embedded } from "../html.ts";
import type { Step, Totals } from "../model.ts";
import type { Change, LiveThing, Stage } from "./stage.ts";

/** A finding, or the end of the run. The events around one are kept. */
export type Milestone = "findings" | "end";

export interface Happening {
  /** It is called later, or never, so it must not read the machine. */
  readonly caption: () => string;
  readonly site?: Site;
  readonly focus?: number;
}

interface Moment {
  readonly happening: Happening;
  readonly totals: Totals;
  readonly output: string | undefined;
  readonly event: number;
  readonly fresh: boolean;
  readonly changes: readonly Change[];
}

type Scene = Map<number, LiveThing>;

const EVENTS = { opening: 2000, beforeFinding: 50, afterFinding: 10, ending: 500 } as const;

export class Timeline {
  readonly steps: Step[] = [];
  /** Bytes of the page that each kind of step may still take. No kind can crowd out another. */
  private readonly room = {
    opening: 1.8e6,
    findings: 7e5,
    nearFindings: 6e5,
    /** The first step of the ending, which may have to replace every thing. */
    intoEnding: 1.2e6,
    ending: 7e5,
    /** `MOST` bounds the last step, at about 4 MB. */
    end: Infinity,
  };
  private readonly ring: Moment[] = [];
  /** The first event that has been neither kept nor given up. */
  private undecided = 0;
  /** Events before this one are kept as they happen. */
  private keepUntil: number = EVENTS.opening;
  /** The things as of the last step. */
  private readonly shown: Scene = new Map();

  constructor(
    private readonly stage: Stage,
    private readonly spotOf: (site: Site) => number,
  ) {}

  add(happening: Happening, totals: Totals, output: string | undefined, milestone?: Milestone): void {
    const { event } = this.stage;
    const fresh = milestone !== undefined || event < this.keepUntil;
    if (fresh) this.stage.freshen();
    const moment = { happening, totals, output, event, fresh, changes: this.stage.takeChanges() };
    this.ring[event % EVENTS.ending] = moment;
    if (!fresh) return;

    if (milestone) this.keepLatest(event - EVENTS.beforeFinding, event, "nearFindings");
    const nearby = event < EVENTS.opening && this.room.opening > 0 ? "opening" : "nearFindings";
    const kept = this.keep(moment, this.stage.things, milestone ?? nearby);
    this.undecided = event + 1;
    if (milestone) this.keepUntil = Math.max(this.keepUntil, event + 1 + EVENTS.afterFinding);
    else if (!kept) this.keepUntil = 0;
  }

  /** Call it when the run has ended, before its last findings are added. */
  keepEnding(): void {
    const { event } = this.stage;
    this.keepLatest(event - EVENTS.ending, event, "ending");
    this.undecided = event;
  }

  /** Goes back to how things were before event `from`, and keeps each event from there up to `to`. */
  private keepLatest(from: number, to: number, part: keyof Timeline["room"]): void {
    const first = Math.max(from, this.undecided);
    const at = (event: number): Moment => this.ring[event % EVENTS.ending];
    const scene = new Map(this.stage.things);
    const set = (key: number, thing: LiveThing | undefined): unknown =>
      thing ? scene.set(key, thing) : scene.delete(key);

    for (let event = this.stage.event - 1; event >= first; event--)
      for (const { key, before } of at(event).changes.toReversed()) set(key, before);
    for (let event = first; event < to; event++) {
      for (const { key, after } of at(event).changes) set(key, after);
      if (!this.keep(at(event), scene, part === "ending" && event === first ? "intoEnding" : part)) return;
    }
  }

  /** Returns false if there is no room. */
  private keep(moment: Moment, scene: Scene, part: keyof Timeline["room"]): boolean {
    if (this.room[part] <= 0) return false;
    const { happening, totals, output, event, fresh } = moment;
    const changed = [...scene.values()].filter((thing) => this.shown.get(thing.key) !== thing);
    const step: Step = {
      ...totals,
      event,
      fresh,
      output,
      caption: happening.caption(),
      focus: happening.focus,
      spot: happening.site && this.spotOf(happening.site),
      put: changed.map((thing) => ({ ...thing, origin: thing.origin && this.spotOf(thing.origin) })),
      drop: [...this.shown.keys()].filter((key) => !scene.has(key)),
    };
    this.room[part] -= Buffer.byteLength(embedded(step));
    if (this.room[part] < 0) return false;
    this.steps.push(step);
    for (const key of step.drop) this.shown.delete(key);
    for (const thing of changed) this.shown.set(thing.key, thing);
    return true;
  }
}
