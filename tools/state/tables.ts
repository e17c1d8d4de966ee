// A target's variables and tables, by their names in Xinu.
import type { Layout } from "./layout.ts";
import { Row } from "./row.ts";
import type { Target } from "./target.ts";

const STRUCTS = { proctab: "procent", buftab: "bpentry", semtab: "sentry", queuetab: "qentry" } as const;

type TableName = keyof typeof STRUCTS;

/** 0 if the kernel has no such variable. */
export function addressOf({ variables }: Layout, name: string): number {
  return variables[name]?.address ?? 0;
}

export function isWithin({ variables }: Layout, name: string, address: number): boolean {
  const variable = variables[name];
  return variable !== undefined && address >= variable.address && address < variable.address + variable.size;
}

/** The value of a variable that is one signed word. */
export function wordOf({ machine, layout }: Target, name: string): number {
  return machine.ram.i32(addressOf(layout, name));
}

export function lengthOf({ variables, structs }: Layout, table: TableName): number {
  return Math.floor((variables[table]?.size ?? 0) / structs[STRUCTS[table]].size);
}

export function rowOf({ machine, layout }: Target, table: TableName, index: number): Row {
  const struct = layout.structs[STRUCTS[table]];
  return new Row(machine.ram, struct, addressOf(layout, table) + index * struct.size);
}
