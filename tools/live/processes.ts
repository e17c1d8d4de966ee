// What tools read from the process table of a running kernel.
import { decoded } from "../../kernel/console/bytes.ts";
import { EMPTY, NPROC, NULLPROC, PNMLEN, PR_FREE } from "../../kernel/constants.ts";
import { proctab } from "../../kernel/globals.ts";
import { procent } from "../../kernel/layouts.ts";
import { nameAt } from "../../kernel/names.ts";
import { stateOf } from "../../kernel/process/proctab.ts";
import type { Pid } from "../../kernel/types.ts";
import type { Ram } from "../../machine/ram.ts";
import { namedPid } from "../text/wording.ts";

export function processName(ram: Ram, pid: Pid): string {
  if (!proctab.has(pid)) return "";
  return decoded(nameAt(ram, proctab.at(pid) + procent.prname, PNMLEN));
}

export function processLabel(ram: Ram, pid: Pid): string {
  return namedPid(pid, processName(ram, pid));
}

/** Every process but the null process and the pageout daemon, which has no parent. */
export function userProcesses(ram: Ram): Pid[] {
  return Array.from({ length: NPROC }, (_, pid) => pid).filter(
    (pid) =>
      pid !== NULLPROC &&
      stateOf(ram, pid) !== PR_FREE &&
      ram.i32(proctab.at(pid) + procent.prparent) !== EMPTY,
  );
}
