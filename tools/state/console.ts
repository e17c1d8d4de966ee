import type { Pid } from "../../kernel/include/types.ts";
import type { Tables } from "./target.ts";

/** Whether a process of our own kernel waits for the console's input. Only a layout that has `ttyreaders` can tell. */
export function readsConsole({ ram, layout }: Tables, pid: Pid): boolean {
  const readers = layout.variables.ttyreaders;
  return readers !== undefined && pid < readers.size && ram.u8(readers.address + pid) !== 0;
}
