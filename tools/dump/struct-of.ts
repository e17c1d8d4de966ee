import type { Struct } from "../state/layout.ts";

/** A struct from the kernel's declaration of it. A field reaches to the next, unless `padded` gives its size. */
export function structOf(
  { size, ...offsets }: { readonly size: number } & Readonly<Record<string, number>>,
  padded: Readonly<Record<string, number>> = {},
): Struct {
  const fields = Object.entries(offsets).map(([name, offset], index, all) => [
    name,
    { offset, size: padded[name] ?? (all[index + 1]?.[1] ?? size) - offset },
  ]);
  return { size, fields: Object.fromEntries(fields) };
}
