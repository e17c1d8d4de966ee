import type { Pid } from "../../kernel/include/types.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import type { Place } from "./finding.ts";

/** A backtrace is cut after this many frames. */
export const MOST_FRAMES = 32;

/** Where a process was at some moment. It is cheap to take, because nothing in it has been looked up. */
export interface Site {
  readonly pid: Pid;
  readonly process: string;
  /** Code addresses for C, and an error's stack for TypeScript. */
  readonly trace: readonly VirtualAddress[] | Error;
}

export interface Locating {
  /** Where a process is now. By default, the current one. */
  site(pid?: Pid, mostFrames?: number): Site;
  /** Looks up the source lines of a site. */
  place(site: Site): Place;
}
