import { bpentry, memblk, procent, qentry, sentry } from "../../kernel/include/layouts.ts";
import type { Layout, Struct } from "./layout.ts";

type Structs = Layout["structs"];
export type StructName = keyof Structs;

/** The structs of Xinu as it is shipped, which are ours too. `bpentry` is the textbook's; a later form has no `bpsize`. */
export const STOCK_STRUCTS: Structs = {
  memblk: structOf(memblk),
  bpentry: structOf(bpentry),
  sentry: structOf(sentry, { sstate: 1, squeue: 2 }),
  qentry: structOf(qentry),
  procent: structOf(procent, { prhasmsg: 1 }),
};

export const STRUCT_NAMES = Object.keys(STOCK_STRUCTS) as StructName[];

/** The fields that a kernel may do without. */
export const OPTIONAL_FIELDS: readonly string[] = ["bpsize", "prparent", "prmsg", "prhasmsg", "prdesc"];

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
