import type { Finding, Place, RelatedPlace } from "./finding.ts";
import type { Locating, Site } from "./site.ts";

export interface RelatedSite {
  readonly message: string;
  readonly site: Site;
}

/** A finding whose places have not been looked up. */
export interface Observation {
  readonly kind: string;
  readonly message: string;
  /** What makes it a repeat of another at its line. By default, its kind. */
  readonly topic?: string;
  readonly severity?: Finding["severity"];
  readonly address?: number;
  /** By default, wherever the current process is. */
  readonly site?: Site;
  readonly related?: readonly RelatedSite[];
  readonly notes?: readonly string[];
}

/** Enough frames to get out of the library, and so to fix the line. */
const TELLING_FRAMES = 4;
/** A wild program can go wrong in more places than anyone will read, or than a dump can hold. */
const MOST_OF_A_KIND = 100;
const MOST_CODE_KEYS = 100_000;

/** The findings of a run, in the order they happened. A repeat from one line is counted, not added. */
export class Findings {
  readonly all: Finding[] = [];
  private readonly byLine = new Map<string, Finding>();
  /** Finds a repeat without looking up its line. */
  private readonly byCode = new Map<string, Finding>();
  private readonly byKind = new Map<string, Finding[]>();

  constructor(
    private readonly locator: Locating,
    private readonly onNew: (finding: Finding) => void,
  ) {}

  add(observation: Observation): void {
    this.addAt(
      observation.site ?? this.locator.site(),
      observation.topic ?? observation.kind,
      () => observation,
    );
  }

  /**
   * For what may happen millions of times: `describe` is called only if it is no repeat. One line has one
   * finding at most for each `topic`.
   */
  addHere(topic: string, describe: () => Observation): void {
    this.addAt(this.locator.site(), topic, describe);
  }

  private addAt(site: Site, topic: string, describe: () => Observation): void {
    const codeKey =
      site.trace instanceof Error ? undefined : `${topic} ${site.trace.slice(0, TELLING_FRAMES)}`;
    const repeated = codeKey === undefined ? undefined : this.byCode.get(codeKey);
    if (repeated) {
      repeated.count++;
      return;
    }

    const place = this.locator.place(site);
    const lineKey = lineKeyOf(topic, site, place);
    const earlier = lineKey === undefined ? undefined : this.byLine.get(lineKey);
    const finding = earlier ?? this.findingFor(describe(), place);
    if (lineKey !== undefined) this.byLine.set(lineKey, finding);
    if (codeKey !== undefined && this.byCode.size < MOST_CODE_KEYS) this.byCode.set(codeKey, finding);
    if (++finding.count > 1) return;
    this.all.push(finding);
    this.onNew(finding);
  }

  /** A new finding, unless its kind has too many. Then the last of those stands for the rest. */
  private findingFor(observation: Observation, place: Place): Finding {
    const key = `${observation.severity ?? "error"} ${observation.kind}`;
    const others = this.byKind.get(key) ?? [];
    if (others.length === MOST_OF_A_KIND) return others[MOST_OF_A_KIND - 1];
    const notes = [...(observation.notes ?? [])];
    if (others.length === MOST_OF_A_KIND - 1)
      notes.push(
        `this is the ${MOST_OF_A_KIND}th finding of its kind: any more, wherever they are, count as repeats of it`,
      );
    const finding = this.resolve({ ...observation, notes }, place);
    this.byKind.set(key, [...others, finding]);
    return finding;
  }

  private resolve(observation: Observation, place: Place): Finding {
    const { kind, message, severity = "error", address = null, related = [], notes = [] } = observation;
    const places = related.map(
      ({ message, site }): RelatedPlace => ({ message, ...this.locator.place(site) }),
    );
    return { kind, severity, message, address, ...place, related: places, notes, count: 0 };
  }
}

/** All the addresses that are outside the program count as one line, for each process. */
function lineKeyOf(
  topic: string,
  { trace }: Site,
  { file, line, pid, function: name }: Place,
): string | undefined {
  if (line !== null) return `${topic} ${file}:${line}`;
  const isOutside = !(trace instanceof Error) && trace.length > 0 && name === null;
  return isOutside ? `${topic} pid ${pid}` : undefined;
}
