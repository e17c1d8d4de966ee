// A profile makes the one kernel into stock Xinu (stock.ts), a course's Xinu (courses/) or Unix (unix/). It is
// some numbers, a table of calls, and hooks at the few places where they differ. Only Unix has an `extension`,
// and the pager tests for that.
import type { VirtualAddress } from "../../machine/page-table.ts";
import type { PhysicalAddress } from "../../machine/ram.ts";
import type { NamedCall } from "../calls/system-call.ts";
import type { Blocking, Pid } from "../include/types.ts";
import type { PagingExtension } from "../paging/extension.ts";
import type { NamedPolicy } from "../paging/policies/policy.ts";
import type { MachineFigure } from "../unix/statistics.ts";
import type { Config } from "./config.ts";
import type { Kernel } from "./kernel.ts";

export interface Profile extends ProfileHooks {
  readonly name: string;
  /** Its defaults, which flags override. */
  readonly config: Partial<Config>;
  /** By number: stock Xinu's, of which it may replace some, and then its own. */
  readonly calls: readonly NamedCall[];
  readonly policies: readonly NamedPolicy[];
  /** The macros that its headers need from the machine. */
  macros(config: Config): Readonly<Record<string, number>>;

  readonly nproc: number;
  readonly mainPid: Pid;
  /** Whether pids count up or down. */
  readonly pidStep: 1 | -1;
  readonly quantum: number;
  readonly minstk: number;
  readonly initstk: number;
  /** Whether a process that has ended before main starts is main's parent. */
  readonly hasStartupProcess: boolean;
  readonly tellsParent: boolean;
  /** What is printed when the last process ends. */
  readonly farewell: string;

  /** Page tables take frames, and have no reserve. */
  readonly tablesInFrames: boolean;
  /** The swap disk's blocks are in RAM, from this address or the first free one above it. */
  readonly diskAddress?: PhysicalAddress;
  /** Keeps the paging tables out of low memory, which its tests overwrite. */
  readonly tablesAboveFrames: boolean;
  /** Keeps code and the free list off the first byte of every page, which its tests overwrite too. */
  readonly sparesPageStarts?: boolean;
  /** Whether private heaps are allocated by vgetmem, so that the checker knows what is in use there. */
  readonly hasVgetmem: boolean;
  /** The RAM that it needs for its own tables, at `map.profileState`. */
  readonly stateBytes: number;
  /** These two are only for the profile in kernel/unix. */
  readonly extension?: PagingExtension;
  figures?(kernel: Kernel): Readonly<Record<MachineFigure, number>>;
}

interface ProfileHooks {
  /** Paging has been set up, and no process exists yet. */
  start?(kernel: Kernel): void;
  created?(kernel: Kernel, pid: Pid): void;
  /** A process's address space is about to be freed. */
  ending?(kernel: Kernel, pid: Pid): void;
  /** The current process is about to lose the CPU. */
  switching?(kernel: Kernel, pid: Pid): void;
  elapsed?(kernel: Kernel, milliseconds: number): void;

  /** Which addresses may be paged in, if not just those of the private heap. */
  isLegal?(kernel: Kernel, pid: Pid, address: VirtualAddress): boolean;
  /** A process is about to be killed for an address that is not. */
  illegal?(kernel: Kernel, pid: Pid, address: VirtualAddress): void;
  /** A legal page is about to be given a frame. */
  faulted?(kernel: Kernel, pid: Pid, address: VirtualAddress): void;
  /** For a course in which each page has its place in a backing store, and swap slots are not handed out. */
  fixedSlot?(kernel: Kernel, pid: Pid, page: VirtualAddress): number;
  mapped?(kernel: Kernel, frame: number): void;
  /** The policy's victim has just been paged out. The frame table still says what it held. */
  replaced?(kernel: Kernel, frame: number, written: boolean): void;
  tableChanged?(kernel: Kernel, table: PhysicalAddress, change: "made" | "freed"): void;
  /** The kernel is about to return to a process, or to end the current one. This may call the program's code. */
  returning?(kernel: Kernel): Blocking<void>;
}
