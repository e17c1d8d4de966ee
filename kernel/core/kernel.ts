import type { Machine } from "../../machine/machine.ts";
import type { Ram } from "../../machine/ram.ts";
import { SYSERR } from "../include/constants.ts";
import type { Address, Blocking, Syserr } from "../include/types.ts";
import type { MemoryMap } from "../memory/memory-map.ts";
import type { OwnCode } from "../own-code/own-code.ts";
import type { Pager } from "../paging/pager.ts";
import type { Replacement } from "../paging/replacement.ts";
import type { Config } from "./config.ts";
import type { Listeners } from "./events.ts";
import type { Profile } from "./profile.ts";

/** The one part of a process that is not in RAM: the paused generator that resumes it where it gave up the CPU. */
export interface Thread {
  readonly continuation: Blocking<void>;
  /** For a TypeScript process: an error whose stack is the process's backtrace. */
  readonly where?: () => Error | undefined;
}

/** A linked C program. */
export interface Image {
  readonly segments: readonly { readonly address: Address; readonly bytes: Uint8Array }[];
  /** The code that a process returns to when its function ends. */
  readonly userret: Address;
  /** Where the heap may start. */
  readonly end: Address;
  /** The address of a global function or variable, if the program has it. */
  symbol(name: string): Address | undefined;
}

/** The device at which the console's input is typed. */
export interface Keyboard {
  /** The next byte, or undefined if there is none. Someone at a terminal is waited for only if `mayWait`. */
  next(mayWait: boolean): number | undefined;
}

/** What every kernel call is handed. It holds no kernel state: that is all in `ram`. */
export class Kernel {
  readonly ram: Ram;
  readonly pager: Pager;
  /** The way to the current page-replacement policy. */
  readonly replacement: Replacement;
  readonly on: Listeners = {};
  /** By pid. A process that runs machine code gets its thread when it first runs. */
  readonly threads: (Thread | undefined)[] = [];
  /** The program's own versions of the kernel's calls, such as getmem, if it has any. */
  own: OwnCode | undefined = undefined;
  keyboard: Keyboard | undefined = undefined;
  /** Asked when no process can run. It tells whether the sleepers will only ever go back to sleep. */
  sleepersAreDone: (() => boolean) | undefined = undefined;
  /** The step at which the step limit is next checked, and observers are told that the machine is working. */
  nextCheckpoint = 0;

  constructor(
    readonly machine: Machine,
    readonly config: Config,
    readonly map: MemoryMap,
    readonly image: Image,
    readonly profile: Profile,
    newReplacement: (kernel: Kernel) => Replacement,
  ) {
    this.ram = machine.ram;
    this.pager = profile.pager;
    this.replacement = newReplacement(this);
  }

  /** Fails a call. Xinu gives the program no reason, but observers get one. */
  refuse(reason: string): Syserr {
    this.on.refused?.(reason);
    return SYSERR;
  }
}
