// Which page directory each process in a dump has.

import { NULLPROC } from "../../../kernel/include/constants.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import { directoriesOf } from "../directories.ts";
import type { Dump } from "../dump.ts";
import type { Directory, Inspection, Process } from "./model.ts";

export function runningPid(processes: readonly Process[]): Pid {
  return processes.find(({ state }) => state === "PR_CURR")?.pid ?? NULLPROC;
}

/** Those of a real kernel. Only a raw image can lack CR3 while paging is on. */
export function readDirectories(dump: Dump, processes: readonly Process[]): Directory[] {
  const { cr3 } = dump;
  if (cr3 === undefined && dump.format !== "raw") return [];
  const recorded = [...(directoriesOf(dump) ?? [])].map(
    ([pid, address]): Directory => ({ pid, address, source: "proctab" }),
  );
  if (cr3 === undefined) return recorded;
  const running = runningPid(processes);
  return [
    { pid: running, address: cr3, source: "cr3" },
    ...recorded.filter(({ pid, address }) => pid !== running || address !== cr3),
  ];
}

/** The directory that a process runs on, or undefined if paging is off or that is not known. */
export function directoryFor(dump: Dump, { paging, directories }: Inspection, pid: Pid): number | undefined {
  return (
    directories?.find((directory) => directory.pid === pid)?.address ??
    paging?.spaces.find((space) => space.pid === pid)?.directory ??
    dump.layout.paging?.areas.pageTables.address
  );
}
