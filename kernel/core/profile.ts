// A profile is all that differs between the kernels that can be booted: some numbers, a table of calls, a pager,
// and a few hooks in the life of a process. stock.ts has stock Xinu's, from which every other is made.

import type { PhysicalAddress } from "../../machine/ram.ts";
import type { NamedCall } from "../calls/system-call.ts";
import type { Address, Blocking, Pid } from "../include/types.ts";
import type { HeapBounds } from "../memory/memory-map.ts";
import type { Pager } from "../paging/pager.ts";
import type { NamedPolicy } from "../paging/policies/policy.ts";
import type { Config } from "./config.ts";
import type { Fault } from "./events.ts";
import type { Kernel } from "./kernel.ts";

export interface CompilerVersion {
  readonly family: "gcc" | "clang";
  readonly majorVersion: number;
}

export interface Profile extends ProfileHooks {
  readonly name: string;
  /** Its defaults, which flags override. */
  readonly config: Partial<Config>;
  /** By number: stock Xinu's, of which it may replace some, and then its own. */
  readonly calls: readonly NamedCall[];
  readonly pager: Pager;
  readonly policies: readonly NamedPolicy[];
  /** The macros that its headers need from the machine. */
  macros(config: Config): Readonly<Record<string, number>>;
  /** The flags that its programs are compiled with, besides the usual ones. */
  compilerFlags(compiler: CompilerVersion): readonly string[];

  readonly nproc: number;
  readonly mainPid: Pid;
  /** Whether pids count up or down. */
  readonly pidStep: 1 | -1;
  readonly quantum: number;
  readonly minstk: number;
  readonly initstk: number;
  /** Whether main has a parent, the start-up process, which has ended by the time that main runs. */
  readonly hasStartupProcess: boolean;
  /** Whether a process that ends sends its pid to its parent. */
  readonly tellsParent: boolean;
  /** What is printed when the last process ends. */
  readonly farewell: string;

  /** Whether page tables have no reserve, because its pager takes frames for them. */
  readonly tablesInFrames: boolean;
  /** The swap disk's blocks are in RAM, from this address or the first free one above it. */
  readonly diskAddress?: PhysicalAddress;
  /** Whether the paging tables are kept out of the memory below the program, for programs that overwrite it. */
  readonly tablesAboveFrames: boolean;
  heapBounds(config: Config, programEnd: Address): HeapBounds;
  /** Whether private heaps are allocated by vgetmem, so that the checker knows what is in use there. */
  readonly hasVgetmem: boolean;
  /** The RAM that it needs for its own tables, at `map.profileState`. */
  stateBytes(config: Config): number;
  /** The size of a row of the frame table, of which `frament` is the start. */
  readonly frameRowBytes: number;
  /** How far the identity map must reach. */
  identityMapEnd(config: Config): PhysicalAddress;
}

/** What a profile may add to booting, and to the life of a process. Stock Xinu adds nothing. */
interface ProfileHooks {
  /** Paging has been set up, and no process exists yet. */
  start?(kernel: Kernel): void;
  created?(kernel: Kernel, pid: Pid): void;
  /** The current process is about to lose the CPU. */
  switching?(kernel: Kernel, pid: Pid): void;
  /** The current process has raised a processor exception. Without this, the kernel panics. */
  exception?(kernel: Kernel, fault: Fault): Blocking<void>;
  elapsed?(kernel: Kernel, milliseconds: number): void;
  /** The kernel is about to return to a process, or to end the current one. This may call the program's code. */
  returning?(kernel: Kernel): Blocking<void>;
}
