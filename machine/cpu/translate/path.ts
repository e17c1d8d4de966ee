import type { StackWindow } from "./stack-window.ts";

/** An address that is known to lie at a fixed distance from the origin of a window. */
export interface Anchor {
  window: StackWindow;
  offset: number;
}

/** One way through a block, from its start to the instruction being translated, and what is known there. */
export class Path {
  /** Its instructions, and their accesses, each of which is a hit in the TLB. */
  steps = 0;
  hits = 0;
  /** Those before the instruction being translated. */
  earlierHits = 0;
  /** What has been taken from the region's meter for them. */
  metered = 0;
  /** The branches at which the block has followed both ways. */
  forks = 0;
  /** The return addresses of the calls that have not returned. */
  calls: number[] = [];
  /** The registers that have been set. */
  changed = new Set<number>();
  /** By the name of the register or constant that holds the address. */
  anchors = new Map<string, Anchor>();
  /** The constants that hold words of the stack, and their shadows, which saves loading them. */
  values = new KnownWords();
  shadows = new KnownWords();

  /** For the other way of a branch. */
  copy(): Path {
    return Object.assign(new Path(), this, {
      calls: [...this.calls],
      changed: new Set(this.changed),
      anchors: new Map(this.anchors),
      values: this.values.copy(),
      shadows: this.shadows.copy(),
    });
  }

  /** Says where a register or a constant points, or that this is not known. */
  setAnchor(name: string, anchor: Anchor | undefined): void {
    if (anchor) this.anchors.set(name, anchor);
    else this.anchors.delete(name);
  }

  /** For a store that may have landed anywhere. */
  forgetWords(): void {
    this.values = new KnownWords();
    this.shadows = new KnownWords();
  }
}

class KnownWords {
  constructor(private words: (Anchor & { value: string })[] = []) {}

  copy(): KnownWords {
    return new KnownWords([...this.words]);
  }

  at({ window, offset }: Anchor): string | undefined {
    return this.words.findLast((word) => word.window === window && word.offset === offset)?.value;
  }

  noteLoad(place: Anchor, value: string): void {
    this.words.push({ ...place, value });
  }

  /** Two windows may overlap, so the words of all others are forgotten. */
  noteStore(place: Anchor, value: string): void {
    this.words = this.words.filter(
      ({ window, offset }) => window === place.window && offset !== place.offset,
    );
    this.noteLoad(place, value);
  }
}
