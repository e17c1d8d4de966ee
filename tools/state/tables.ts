// A target's variables and tables, by their names in Xinu.

import type { Address } from "../../kernel/include/types.ts";
import type { Layout } from "./layout.ts";
import { Row, readSigned } from "./row.ts";
import type { Tables } from "./target.ts";

/** The struct of which each table is an array. */
export const TABLE_ROWS = {
  proctab: "procent",
  buftab: "bpentry",
  semtab: "sentry",
  queuetab: "qentry",
} as const;

export type TableName = keyof typeof TABLE_ROWS;

/** 0 if the kernel has no such variable. */
export function addressOf({ variables }: Layout, name: string): Address {
  return variables[name]?.address ?? 0;
}

export function isWithin({ variables }: Layout, name: string, address: Address): boolean {
  const variable = variables[name];
  return variable !== undefined && address >= variable.address && address < variable.address + variable.size;
}

/** The signed value of a variable, or undefined if the target does not have it. */
export function scalarOf({ ram, layout }: Tables, name: string, size = 4): number | undefined {
  const variable = layout.variables[name];
  return variable && ram.contains(variable.address, size)
    ? readSigned(ram, variable.address, size)
    : undefined;
}

export function lengthOf({ variables, structs }: Layout, table: TableName): number {
  return Math.floor((variables[table]?.size ?? 0) / structs[TABLE_ROWS[table]].size);
}

export function hasRow(layout: Layout, table: TableName, index: number): boolean {
  return index >= 0 && index < lengthOf(layout, table);
}

/** Like C, it does not check the index. */
export function rowOf({ ram, layout }: Tables, table: TableName, index: number): Row {
  const struct = layout.structs[TABLE_ROWS[table]];
  return new Row(ram, struct, addressOf(layout, table) + index * struct.size);
}

export function rowsOf(target: Tables, table: TableName): Row[] {
  return Array.from({ length: lengthOf(target.layout, table) }, (_, index) => rowOf(target, table, index));
}
