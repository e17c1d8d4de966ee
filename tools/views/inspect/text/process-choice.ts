// The process, and the page directory, that --pid and --cr3 choose.

import { hex } from "../../../../kernel/include/hex.ts";
import type { Pid } from "../../../../kernel/include/types.ts";
import { rootInCr3 } from "../../../../machine/table-format.ts";
import { UsageError } from "../../../base/usage-error.ts";
import type { Dump } from "../../../state/dump.ts";
import { runningPid } from "../../../state/inspection/directories.ts";
import type { Inspection } from "../../../state/inspection/model.ts";
import { parseAddress } from "./addresses.ts";

export function chosenPid({ processes }: Inspection, given: Pid | undefined): Pid {
  if (given === undefined) return runningPid(processes);
  if (processes.some(({ pid }) => pid === given)) return given;
  throw new UsageError(
    `the dump has no process ${given}; its pids are ${processes.map(({ pid }) => pid).join(", ")}`,
  );
}

/** Gives a process the directory that the user names. It refuses to go on with paging on and none known. */
export function withDirectory(dump: Dump, inspection: Inspection, pid: Pid, cr3?: string): Inspection {
  const { directories = [] } = inspection;
  if (cr3 === undefined) {
    if (directories.length === 0 || directories.some((directory) => directory.pid === pid)) return inspection;
    const hint = dump.cr3 === undefined ? "" : `; the running process has ${hex(dump.cr3)}`;
    throw new UsageError(
      `the page directory of pid ${pid} is not known, since no word of its entry in proctab can be told to hold one: give --cr3 ADDRESS${hint}`,
    );
  }
  const address = rootInCr3(dump.tableFormat, parseAddress(dump, cr3));
  if (address >= dump.ram.size) throw new UsageError(`--cr3 ${cr3} is beyond the end of the dump`);
  const others = directories.filter((directory) => directory.pid !== pid);
  return { ...inspection, directories: [{ pid, address, source: "given" }, ...others] };
}
