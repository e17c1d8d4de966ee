// How messages and views name things.
import { hex } from "../../../kernel/hex.ts";
import type { VmRegion } from "./model.ts";

export function regionName({ pid, start, end }: VmRegion): string {
  return `region ${hex(start)}-${hex(end)} of pid ${pid}`;
}

export function pageName(object: number, offset: number): string {
  return `page ${offset} of object ${hex(object)}`;
}
