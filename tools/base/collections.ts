/** Compares what a structure lists with what belongs on it, and tells of each difference. */
export function compareMembers(
  listed: Iterable<number>,
  belonging: Iterable<number>,
  tell: (member: number, verdict: "has" | "lacks") => void,
): void {
  const missing = new Set(belonging);
  for (const member of listed) if (!missing.delete(member)) tell(member, "has");
  for (const member of missing) tell(member, "lacks");
}

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}

/** An object with the same keys, in the same order. */
export function mapValues<Key extends string, From, To>(
  table: Readonly<Record<Key, From>>,
  convert: (value: From, key: Key) => To,
): Record<Key, To> {
  const entries = Object.entries(table) as [Key, From][];
  return Object.fromEntries(entries.map(([key, value]) => [key, convert(value, key)])) as Record<Key, To>;
}
