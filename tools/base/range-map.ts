interface Span<Value> {
  start: number;
  end: number;
  value: Value;
}

/** Spans are kept in buckets of 4 KiB, so that a change moves few of them. */
const BUCKET_SHIFT = 12;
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

  spanAt(address: number): Readonly<Span<Value>> | undefined {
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
  let first = firstEndingAfter(spans, start);
  if (first < spans.length && spans[first].start < start) {
    const cut = spans[first++];
    if (cut.end > end) insert(spans, first, { start: end, end: cut.end, value: cut.value });
    cut.end = start;
  }
  let after = first;
  while (after < spans.length && spans[after].end <= end) after++;
  if (after < spans.length && spans[after].start < end) spans[after].start = end;

  // The spans from `first` up to `after` are wholly covered.
  if (value !== undefined && after === first) insert(spans, first, { start, end, value });
  else {
    if (value !== undefined) spans[first++] = { start, end, value };
    remove(spans, first, after - first);
  }
}

/** `insert` and `remove` are several times as quick as `splice`, for so few spans. */
function insert<Item>(items: Item[], at: number, item: Item): void {
  for (let i = items.length; i > at; i--) items[i] = items[i - 1];
  items[at] = item;
}

function remove(items: unknown[], at: number, count: number): void {
  if (count === 0) return;
  for (let i = at + count; i < items.length; i++) items[i - count] = items[i];
  for (let i = 0; i < count; i++) items.pop();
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
