// How messages speak of a process.
import type { Ram } from "../../machine/ram.ts";
import { decoded } from "../console/bytes.ts";
import { PNMLEN } from "../include/constants.ts";
import { proctab } from "../include/globals.ts";
import { procent } from "../include/layouts.ts";
import { nameAt } from "../include/names.ts";
import type { Pid } from "../include/types.ts";

export function processName(ram: Ram, pid: Pid): string {
  if (!proctab.has(pid)) return "";
  return decoded(nameAt(ram, proctab.at(pid) + procent.prname, PNMLEN));
}

export function processLabel(ram: Ram, pid: Pid): string {
  return namedPid(pid, processName(ram, pid));
}

export function namedPid(pid: Pid, name: string): string {
  return `pid ${pid} (${JSON.stringify(name)})`;
}
