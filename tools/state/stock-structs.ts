import { bpentry, memblk, procent, qentry, sentry } from "../../kernel/include/layouts.ts";
import { structOf } from "../dump/struct-of.ts";
import type { Layout } from "./layout.ts";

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
