interface Span<Value> {
  readonly start: number;
  readonly end: number;
  readonly value: Value;
}

/** Spans are kept in buckets of 16 KiB, so that a change moves few of them. */
const BUCKET_SHIFT = 14;
const BUCKET_BYTES = 1 << BUCKET_SHIFT;

/** Gives values to ranges of addresses. A later range covers what it overlaps. */
export class RangeMap<Value> {
  /** Each is in address order. A range that crosses buckets has a span in each. */
  private readonly buckets: (Span<Value>[] | undefined)[] = [];
  private lastFound: Span<Value> | undefined;

  /** Sets the range from `start` up to `end`, or clears it. A damaged heap can give one that runs past 4 GiB. */
  set(start: number, end: number, value: Value | undefined): void {
    this.lastFound = undefined;
    for (let from = start; from < Math.min(end, 2 ** 32); ) {
      const bucket = from >>> BUCKET_SHIFT;
      const to = Math.min(end, (bucket + 1) * BUCKET_BYTES);
      this.buckets[bucket] ??= [];
      cover(this.buckets[bucket], from, to, value);
      from = to;
    }
  }

  spanAt(address: number): Span<Value> | undefined {
    const { lastFound } = this;
    if (lastFound && address >= lastFound.start && address < lastFound.end) return lastFound;
    const spans = this.buckets[address >>> BUCKET_SHIFT];
    const span = spans?.[firstEndingAfter(spans, address)];
    if (!span || span.start > address) return undefined;
    this.lastFound = span;
    return span;
  }

  /** The same ranges, with each value put once through `copyOf`. */
  copy(copyOf: (value: Value) => Value): RangeMap<Value> {
    const copies = new Map<Value, Value>();
    const copy = new RangeMap<Value>();
    this.buckets.forEach((spans, bucket) => {
      copy.buckets[bucket] = spans?.map(({ start, end, value }) => {
        const copied = copies.get(value) ?? copyOf(value);
        copies.set(value, copied);
        return { start, end, value: copied };
      });
    });
    return copy;
  }

  /** The values that touch a range, in address order, each once. */
  valuesIn(start: number, end: number): Value[] {
    const values = new Set<Value>();
    const last = Math.min(Math.floor((end - 1) / BUCKET_BYTES), this.buckets.length - 1);
    for (let bucket = Math.max(start, 0) >>> BUCKET_SHIFT; bucket <= last; bucket++) {
      const spans = this.buckets[bucket] ?? [];
      for (let i = firstEndingAfter(spans, start); i < spans.length && spans[i].start < end; i++)
        values.add(spans[i].value);
    }
    return [...values];
  }
}

function cover<Value>(spans: Span<Value>[], start: number, end: number, value: Value | undefined): void {
  const first = firstEndingAfter(spans, start);
  let after = first;
  while (after < spans.length && spans[after].start < end) after++;

  const pieces: Span<Value>[] = [];
  if (after > first && spans[first].start < start)
    pieces.push({ start: spans[first].start, end: start, value: spans[first].value });
  if (value !== undefined) pieces.push({ start, end, value });
  if (after > first && spans[after - 1].end > end)
    pieces.push({ start: end, end: spans[after - 1].end, value: spans[after - 1].value });
  // Often a block takes the place of just one, and then nothing need move.
  if (pieces.length === after - first) for (let i = 0; i < pieces.length; i++) spans[first + i] = pieces[i];
  else spans.splice(first, after - first, ...pieces);
}

function firstEndingAfter(spans: readonly Span<unknown>[], address: number): number {
  let low = 0;
  for (let high = spans.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (spans[middle].end > address) high = middle;
    else low = middle + 1;
  }
  return low;
}
