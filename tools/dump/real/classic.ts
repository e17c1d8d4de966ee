// The Xinu of the book's first edition, which CSC501 uses. A layout gives its parts the names that they have today.

import { WORD } from "../../../kernel/include/layouts.ts";
import type { Ram } from "../../../machine/ram.ts";
import { CLASSIC } from "../../state/families.ts";
import type { Layout, Struct } from "../../state/layout.ts";
import type { StructName } from "../../state/stock-structs.ts";
import { STOCK_STRUCTS, structOf } from "../../state/stock-structs.ts";

/** By today's name. */
export const CLASSIC_VARIABLES: Readonly<Record<string, string>> = {
  maxheap: "maxaddr",
  prcount: "numproc",
  semtab: "semaph",
  queuetab: "q",
  buftab: "bptab",
  readylist: "rdyhead",
  sleepq: "clockq",
};

export function isClassic(hasSymbol: (name: string) => boolean): boolean {
  return hasSymbol(CLASSIC_VARIABLES.semtab) && !hasSymbol("semtab");
}

export const CLASSIC_STRUCT_NAMES: Readonly<Record<StructName, string>> = {
  memblk: "mblock",
  bpentry: "bpool",
  sentry: "sentry",
  qentry: "qent",
  procent: "pentry",
};

/** Today's name for each of the older ones. */
const FIELDS: Readonly<Record<string, string>> = {
  mlen: "mlength",
  semcnt: "scount",
  sqhead: "squeue",
  pstate: "prstate",
  pprio: "prprio",
  pesp: "prstkptr",
  psem: "prsem",
  pmsg: "prmsg",
  phasmsg: "prhasmsg",
  pbase: "prstkbase",
  pstklen: "prstklen",
  pname: "prname",
};

const USUAL_NAME_OFFSET = 40;

/** As the course hands them out. A `procent` goes on beyond its name, by as much as each year's labs have added. */
export const CLASSIC_STRUCTS: Layout["structs"] = {
  memblk: STOCK_STRUCTS.memblk,
  bpentry: structOf({ bpsize: 0, bpmaxused: 4, bptotal: 8, bpnext: 12, bpsem: 16, size: 20 }),
  sentry: structOf({ sstate: 0, scount: 4, squeue: 8, sqtail: 12, size: 16 }, { sstate: 1 }),
  qentry: structOf({ qkey: 0, qnext: 4, qprev: 8, size: 12 }),
  procent: procentWith(0, USUAL_NAME_OFFSET + 16),
};

function procentWith(shift: number, size: number): Struct {
  const later = Object.entries({
    prsem: 16,
    prmsg: 20,
    prhasmsg: 24,
    prstkbase: 28,
    prstklen: 32,
    plimit: 36,
    prname: 40,
  });
  const moved = Object.fromEntries(later.map(([name, offset]) => [name, offset + shift]));
  return structOf(
    { prstate: 0, prprio: 4, prstkptr: 8, ...moved, size },
    { prstate: 1, prstkptr: 4, prhasmsg: 1, prname: 16 },
  );
}

export function withTodaysFields({ size, fields }: Struct): Struct {
  const renamed = Object.entries(fields).map(([name, field]) => [
    Object.hasOwn(FIELDS, name) ? FIELDS[name] : name,
    field,
  ]);
  return { size, fields: Object.fromEntries(renamed) };
}

/**
 * Places the fields of a `procent` of `size` bytes, or returns undefined. The null process's name, which is at
 * `name`, and the mark on its stack show whether fields have been put in before them.
 */
export function findClassicProcent(
  ram: Ram,
  proctab: number,
  size: number,
  name: number,
): Struct | undefined {
  const word = (address: number): number => (ram.contains(address, WORD) ? ram.i32(address) : 0);
  if (name < USUAL_NAME_OFFSET || name + 16 > size) return undefined;
  const found = [0, name - USUAL_NAME_OFFSET]
    .map((shift) => procentWith(shift, size))
    .find(({ fields }) => word(word(proctab + fields.prstkbase.offset)) === CLASSIC.stackMagic);
  return found && { size, fields: { ...found.fields, prname: { offset: name, size: 16 } } };
}
