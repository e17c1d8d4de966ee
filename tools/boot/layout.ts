// The layout of a booted kernel: from its debug information, or else from its symbols and the bytes of its tables.

import { WORD } from "../../kernel/include/layouts.ts";
import type { Ram } from "../../machine/ram.ts";
import { unlessFailing } from "../base/unless-failing.ts";
import { isTable } from "../dump/core/struct-shape.ts";
import { CLASSIC_STRUCTS, CLASSIC_VARIABLES, isClassic as hasClassicNames } from "../dump/real/classic.ts";
import type { DeclaredStructs } from "../dump/real/dwarf-structs.ts";
import { readDwarfStructs } from "../dump/real/dwarf-structs.ts";
import { Evidence } from "../dump/real/evidence.ts";
import { findLayout } from "../dump/real/find-layout.ts";
import { symbolsInElf } from "../dump/real/kernel-symbols.ts";
import type { Extent, Layout, Struct } from "../state/layout.ts";
import { MARKS } from "../state/layout.ts";
import type { StructName } from "../state/stock-structs.ts";
import { STOCK_STRUCTS, STRUCT_NAMES } from "../state/stock-structs.ts";
import { TABLE_ROWS } from "../state/tables.ts";
import type { Code } from "../state/target.ts";

const VARIABLES =
  "memlist minheap maxheap buftab nbpools proctab prcount currpid semtab queuetab readylist sleepq".split(
    " ",
  );

/** The fields without which a struct that has Xinu's name is not taken for Xinu's. */
const NEEDED: Readonly<Record<StructName, readonly string[]>> = {
  memblk: ["mnext", "mlength"],
  bpentry: ["bpnext", "bpsem"],
  sentry: ["sstate", "scount", "squeue"],
  qentry: ["qkey", "qnext", "qprev"],
  procent: ["prstate", "prprio", "prstkptr", "prstkbase", "prstklen", "prname"],
};
const PLAIN_NAME = /^\w{1,64}$/;

/** `ram` is that of the kernel once it has made its first process. A table whose rows cannot be worked out is left out. */
export function layoutOf(code: Code, ram: Ram, declared: DeclaredStructs): Layout {
  const isClassic = isClassicKernel(code);
  const variables = variablesOf(code, ram, isClassic ? CLASSIC_VARIABLES : {});
  const inferred = inferredStructs(code, ram, declared);
  const structs = { ...(isClassic ? CLASSIC_STRUCTS : STOCK_STRUCTS), ...inferred, ...declared };
  for (const [table, row] of Object.entries(TABLE_ROWS)) {
    const isKnown = row in declared || row in inferred || (isClassic && row !== "procent");
    if (!isKnown || !isTable(variables[table] ?? { address: 0, size: 0 }, structs[row]))
      delete variables[table];
  }
  return { variables, structs, ...(isClassic && { family: "classic" }) };
}

/** Enough to read the free list by, before the kernel has filled in its other tables. */
export function earlyLayout(code: Code, ram: Ram, declared: DeclaredStructs): Layout {
  const isClassic = isClassicKernel(code);
  const structs = { ...STOCK_STRUCTS, ...declared };
  return { variables: variablesOf(code, ram, isClassic ? CLASSIC_VARIABLES : {}), structs };
}

/** Whether the debug information leaves no struct to be worked out from the running kernel. */
export function hasEveryStruct(declared: DeclaredStructs): boolean {
  return STRUCT_NAMES.every((name) => name in declared);
}

function isClassicKernel({ elf }: Code): boolean {
  return hasClassicNames((name) => elf.symbol(name) !== undefined);
}

function variablesOf(
  code: Code,
  ram: Ram,
  names: Readonly<Record<string, string>>,
): Record<string, Extent | undefined> {
  const found = VARIABLES.flatMap((name) => {
    const symbol = code.elf.symbol(names[name] ?? name);
    const isVariable =
      symbol?.kind === "object" && symbol.size > 0 && ram.contains(symbol.address, Math.max(symbol.size, 8));
    return isVariable ? [[name, { address: symbol.address, size: symbol.size }]] : [];
  });
  const known: Record<string, number> = { text: code.start, end: code.image.end };
  const marks = MARKS.flatMap((name) => {
    const symbol = code.elf.symbol(name);
    const address = symbol?.kind === "other" ? symbol.address : known[name];
    return address !== undefined && ram.contains(address, 0) ? [[name, { address, size: 0 }]] : [];
  });
  return Object.fromEntries([...found, ...marks]);
}

/** Those that the debug information describes. */
export function declaredStructs(code: Code): DeclaredStructs {
  const structs = Object.entries(readDwarfStructs(code.elf, isClassicKernel(code))).flatMap(
    ([name, struct]) => {
      const usable = struct && usableStruct(name as StructName, struct);
      return usable ? [[name, usable]] : [];
    },
  );
  return Object.fromEntries(structs);
}

/** The struct as a dump can describe it, or undefined if it lacks a needed field. */
function usableStruct(name: StructName, { size, fields }: Struct): Struct | undefined {
  const usable = new Map(
    Object.entries(fields).filter(
      ([key, field]) => PLAIN_NAME.test(key) && field.offset + field.size <= size,
    ),
  );
  for (const key of NEEDED[name]) {
    const field = usable.get(key);
    if (!field) return undefined;
    if (key === "prname") continue;
    // The others are numbers. Of a `long long`, only the low word is read.
    if (field.size === 2 * WORD) usable.set(key, { ...field, size: WORD });
    else if (![1, 2, WORD].includes(field.size)) return undefined;
  }
  return { size, fields: Object.fromEntries(usable) };
}

/** They are worked out as they are for a dump. */
function inferredStructs({ elf }: Code, ram: Ram, declared: DeclaredStructs): DeclaredStructs {
  if (hasEveryStruct(declared)) return {};
  const read = (): DeclaredStructs =>
    findLayout(new Evidence(ram, symbolsInElf("", elf), declared, new Map())).layout.structs;
  return unlessFailing(read) ?? {};
}
