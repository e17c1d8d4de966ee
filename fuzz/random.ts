import { mix, randomWord } from "../machine/random.ts";

/** Every choice of one case. The same seed makes the same choices. */
export class Random {
  private draws = 0;

  constructor(private readonly seed: number) {}

  word(): number {
    return randomWord(mix(this.seed), ++this.draws);
  }

  below(bound: number): number {
    return this.word() % bound;
  }

  oneIn(cases: number): boolean {
    return this.below(cases) === 0;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  /** A word from where checks tend to be wrong: near a power of two, or its negative. */
  edge(): number {
    return (this.pick([1, 1, -1]) * 2 ** this.below(33) + this.pick([-1, 0, 0, 1])) >>> 0;
  }
}
