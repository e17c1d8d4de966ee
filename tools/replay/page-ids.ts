export const ABSENT = -1;

const FIRST_CAPACITY = 64;

/** Spreads a 64-bit page number over 32 bits. The top ones are the best mixed. */
function hashOf(low: number, high: number): number {
  return Math.imul(low ^ Math.imul(high, 0x85ebca6b), 0x9e3779b1);
}

/** A copy with twice the room. */
function doubled(array: Int32Array): Int32Array {
  const copy = new Int32Array(2 * array.length);
  copy.set(array);
  return copy;
}

/**
 * A hash table that gives each page in it a small number, to index arrays with. Numbers count up from 0,
 * except that a removed page's number is the next to be given out. It grows as pages are added.
 */
export class PageIds {
  size = 0;
  /** The halves of each id's page number. */
  low: Int32Array = new Int32Array(FIRST_CAPACITY);
  high: Int32Array = new Int32Array(FIRST_CAPACITY);
  /** The next id in the same bucket, or the next free one. */
  private chain: Int32Array = new Int32Array(FIRST_CAPACITY);
  private buckets: Int32Array = new Int32Array(4 * FIRST_CAPACITY).fill(ABSENT);
  private shift = Math.clz32(this.buckets.length - 1);
  private free = ABSENT;

  /** A page's id, or ABSENT. */
  find(low: number, high: number): number {
    let id = this.buckets[hashOf(low, high) >>> this.shift];
    while (id !== ABSENT && (this.low[id] !== low || this.high[id] !== high)) id = this.chain[id];
    return id;
  }

  /** The page must be absent. */
  add(low: number, high: number): number {
    let id = this.free;
    if (id === ABSENT) id = this.size;
    else this.free = this.chain[id];
    if (id === this.chain.length) this.grow();
    this.size++;
    this.low[id] = low;
    this.high[id] = high;
    this.link(id);
    return id;
  }

  remove(id: number): void {
    const { buckets, chain } = this;
    const bucket = this.bucketOf(id);
    if (buckets[bucket] === id) buckets[bucket] = chain[id];
    else {
      let before = buckets[bucket];
      while (chain[before] !== id) before = chain[before];
      chain[before] = chain[id];
    }
    chain[id] = this.free;
    this.free = id;
    this.size--;
  }

  private grow(): void {
    this.low = doubled(this.low);
    this.high = doubled(this.high);
    this.chain = doubled(this.chain);
    this.buckets = new Int32Array(2 * this.buckets.length).fill(ABSENT);
    this.shift--;
    for (let id = 0; id < this.size; id++) this.link(id);
  }

  private link(id: number): void {
    const bucket = this.bucketOf(id);
    this.chain[id] = this.buckets[bucket];
    this.buckets[bucket] = id;
  }

  private bucketOf(id: number): number {
    return hashOf(this.low[id], this.high[id]) >>> this.shift;
  }
}
