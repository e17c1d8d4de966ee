// What tools read from the process table of a running kernel.
import { EMPTY, NPROC, NULLPROC, PR_FREE } from "../../kernel/include/constants.ts";
import { proctab } from "../../kernel/include/globals.ts";
import { procent } from "../../kernel/include/layouts.ts";
import type { Pid } from "../../kernel/include/types.ts";
import { stateOf } from "../../kernel/process/proctab.ts";
import type { Ram } from "../../machine/ram.ts";

/** Every process but the null process and the pageout daemon, which has no parent. */
export function userProcesses(ram: Ram): Pid[] {
  return Array.from({ length: NPROC }, (_, pid) => pid).filter(
    (pid) =>
      pid !== NULLPROC &&
      stateOf(ram, pid) !== PR_FREE &&
      ram.i32(proctab.at(pid) + procent.prparent) !== EMPTY,
  );
}
