import { BusError } from "../../machine/ram.ts";
import type { Address } from "../include/types.ts";
import type { Fault } from "./events.ts";
import type { Kernel } from "./kernel.ts";

/** How a run ended. */
export type Outcome =
  /** The last process ended, or a process called `halt`. */
  | "completed"
  /** The machine is still running, but nothing more can come of it. */
  | "idle"
  /** Processes remain, and none can ever run. */
  | "deadlock"
  /** A process called `panic`, or the kernel or the CPU could not go on. */
  | "panic"
  /** The limit on steps or output was reached. */
  | "limit"
  /** Paging ran out of swap, frames or page tables. */
  | "exhausted"
  /** The user pressed Ctrl-C. */
  | "interrupted"
  /** An observer asked to stop, at the first error. */
  | "stopped";

/** Unwinds whatever kernel call is running. The dispatcher catches it. */
export class Halt {
  constructor(readonly outcome: Outcome) {}
}

/** Stops the machine for good. */
export function halt(kernel: Kernel, outcome: Outcome, cause?: Fault): never {
  if (cause) kernel.on.fault?.(cause, true);
  throw new Halt(outcome);
}

/** Stops at a kernel structure so damaged that Xinu would hang or crash on it. */
export function corrupt(kernel: Kernel, address: Address, message: string): never {
  halt(kernel, "panic", {
    kind: "corrupt-list",
    message,
    address,
    notes: ["an earlier stray write is the usual cause: this is only where the kernel met the damage"],
  });
}

/**
 * Thrown by a walk that meets a damaged list, if tools make that walk too. Like RAM's BusError it raises no event.
 * The dispatcher catches both, and calls `corrupt`.
 */
export class Damage {
  constructor(
    readonly address: Address,
    readonly message: string,
  ) {}
}

/** For tools that read with the kernel's own code: a damaged structure gives no answer, and the machine goes on. */
export function unlessDamaged<Answer>(read: () => Answer): Answer | undefined {
  try {
    return read();
  } catch (thrown) {
    if (thrown instanceof Damage || thrown instanceof BusError) return undefined;
    throw thrown;
  }
}
