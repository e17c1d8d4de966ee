// How messages and views name things.
import { hex } from "../../../../kernel/include/hex.ts";
import { PROT_EXEC, PROT_READ, PROT_WRITE } from "../../../../kernel/unix/constants.ts";
import { RG_GUARD, RG_HEAP, RG_LOCKED, RG_SHARED, RG_STACK } from "../../../../kernel/unix/layouts.ts";
import type { UnixMemory, VmRegion } from "./model.ts";

const PROTECTIONS = { r: PROT_READ, w: PROT_WRITE, x: PROT_EXEC };
const ROLES = { "[heap]": RG_HEAP, "[stack]": RG_STACK, "[guard]": RG_GUARD, "[locked]": RG_LOCKED };

export function regionName({ pid, start, end }: VmRegion): string {
  return `region ${hex(start)}-${hex(end)} of pid ${pid}`;
}

export function pageName(object: number, offset: number): string {
  return `page ${offset} of object ${hex(object)}`;
}

/** A file's object goes by the file's name, and any other by its address. */
export function objectName({ files }: UnixMemory, object: number): string {
  const file = files.find(({ address }) => address === object);
  return file ? JSON.stringify(file.name) : hex(object);
}

/** As /proc/pid/maps has them: "rw-p". */
export function permissionsOf({ protection, flags }: VmRegion): string {
  const letters = Object.entries(PROTECTIONS).map(([letter, bit]) => (protection & bit ? letter : "-"));
  return letters.join("") + (flags & RG_SHARED ? "s" : "p");
}

/** Its file and its roles. A plain anonymous region has neither. */
export function contentsOf(memory: UnixMemory, { file, flags }: VmRegion): string {
  const roles = Object.entries(ROLES).flatMap(([role, bit]) => (flags & bit ? role : []));
  return [...(file === null ? [] : [objectName(memory, file)]), ...roles].join(" ");
}
