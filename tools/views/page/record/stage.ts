import { WORD } from "../../../../kernel/include/layouts.ts";
import type { Ram } from "../../../../machine/ram.ts";
import type { Site } from "../../../findings/site.ts";
import type { Layout } from "../../../state/layout.ts";
import type { StructName } from "../../../state/stock-structs.ts";
import { type Facts, keyOf, type Thing } from "../model.ts";
import { firstShown, MOST_WORDS, shownWords } from "../words.ts";

/** A thing whose origin is not yet looked up, since few get onto the page. It is replaced, and never changed. */
export type LiveThing = Thing<Site>;

export interface Change {
  readonly key: number;
  readonly before: LiveThing | undefined;
  readonly after: LiveThing | undefined;
}

const NO_LABELS: readonly string[] = [];

/** The blocks, buffers, processes and frames to draw now, and how they have changed since the last event. */
export class Stage {
  readonly things = new Map<number, LiveThing>();
  /** The number of the event that is being recorded. */
  event = 0;
  private changes: Change[] = [];

  constructor(private readonly ram: Ram) {}

  get(kind: Facts["kind"], address: number): LiveThing | undefined {
    return this.things.get(keyOf(kind, address));
  }

  put(facts: Facts, origin?: Site, labels = NO_LABELS): void {
    const key = keyOf(facts.kind, facts.address);
    const words = shownWords(this.ram, facts, MOST_WORDS);
    const bytes = { address: firstShown(facts, MOST_WORDS), words, labels, event: this.event };
    const after = { key, facts, origin, bytes };
    this.changes.push({ key, before: this.things.get(key), after });
    this.things.set(key, after);
  }

  drop(kind: Facts["kind"], address: number): void {
    const key = keyOf(kind, address);
    this.changes.push({ key, before: this.things.get(key), after: undefined });
    this.things.delete(key);
  }

  /** Reads the bytes of every thing again, which is too slow to do at each of millions of events. */
  freshen(): void {
    for (const { facts, origin, bytes } of this.things.values())
      if (bytes.words.some((word, index) => word !== this.ram.i32(bytes.address + index * WORD)))
        this.put(facts, origin, bytes.labels);
  }

  /** Ends an event, and returns the changes that it made. */
  takeChanges(): readonly Change[] {
    const { changes } = this;
    this.changes = [];
    this.event++;
    return changes;
  }
}

/** A label for each word of a struct. */
export function fieldLabels({ structs }: Layout, name: StructName): string[] {
  const { size, fields } = structs[name];
  return Array.from({ length: Math.min(size / WORD, MOST_WORDS) }, (_, index) =>
    Object.keys(fields)
      .filter((field) => Math.floor(fields[field].offset / WORD) === index)
      .map((field, nth) => (nth === 0 ? `${name}.${field}` : field))
      .join(", "),
  );
}
