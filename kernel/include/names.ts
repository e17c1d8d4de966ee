// The names of processes, files and caches, in fields of a fixed size.
import type { Ram } from "../../machine/ram.ts";
import type { Address } from "./types.ts";

export function nameAt(ram: Ram, field: Address, bytes: number): string {
  return String.fromCharCode(...ram.read(field, bytes)).split("\0")[0];
}

/** Cuts a name that is too long. */
export function setName(ram: Ram, field: Address, bytes: number, name: string): void {
  for (let i = 0; i < bytes; i++) ram.setU8(field + i, i < bytes - 1 ? name.charCodeAt(i) || 0 : 0);
}
