// A program that is built with its own xinu.h may have changed a struct. Our kernel's tables have not changed with it.

import { KERNEL_VARIABLES } from "../../kernel/include/globals.ts";
import { UsageError } from "../base/usage-error.ts";
import { readRelocations } from "../binary/elf/relocations.ts";
import { DW_AT, DW_TAG } from "../binary/symbols/dwarf/constants.ts";
import { unlessDamaged } from "../binary/symbols/unless-damaged.ts";
import { readStruct } from "../dump/real/dwarf-structs.ts";
import { position } from "../findings/render.ts";
import type { Struct } from "../state/layout.ts";
import { isInUserCode } from "../state/locator.ts";
import { STOCK_STRUCTS } from "../state/stock-structs.ts";
import { TABLE_ROWS } from "../state/tables.ts";
import type { Code } from "../state/target.ts";

const TABLES = { ...TABLE_ROWS, memlist: "memblk" } as const;

/** Refuses a program whose code reads one of the kernel's tables through a struct that differs from ours. */
export function checkLayouts({ elf, symbolizer }: Code): void {
  const tables = new Map(
    KERNEL_VARIABLES.filter(({ name }) => name in TABLES).map(({ name, address }) => [
      address,
      name as keyof typeof TABLES,
    ]),
  );
  const judged = new Set<string>();
  for (const [place, symbol] of unlessDamaged(() => readRelocations(elf)) ?? []) {
    const table = tables.get(symbol ?? 0);
    const frame = table && symbolizer.frames(place).at(-1);
    if (!table || !frame || !isInUserCode(frame) || judged.has(`${table} ${frame.file}`)) continue;
    judged.add(`${table} ${frame.file}`);
    const name = TABLES[table];
    const entry = unlessDamaged(() =>
      symbolizer
        .unitAt(place)
        ?.tree()
        .children.find((each) => each.tag === DW_TAG.structure_type && each.string(DW_AT.name) === name),
    );
    const theirs = entry && unlessDamaged(() => readStruct(entry));
    const difference = theirs && differenceOf(theirs, STOCK_STRUCTS[name]);
    if (difference)
      throw new UsageError(
        `${position(frame)} uses ${table}, but its struct ${name} ${difference}, so it would read the wrong bytes. A changed ${name} needs a changed kernel: build that, and give it to \`xinu-mem boot\``,
      );
  }
}

function differenceOf(theirs: Struct, ours: Struct): string | undefined {
  if (theirs.size !== ours.size) return `has ${theirs.size} bytes where our kernel's has ${ours.size}`;
  for (const [name, { offset }] of Object.entries(theirs.fields)) {
    const usual = ours.fields[name]?.offset ?? offset;
    if (usual !== offset) return `has ${name} at offset ${offset} where our kernel's has it at ${usual}`;
  }
  return undefined;
}
