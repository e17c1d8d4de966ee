import type { VirtualAddress } from "../../machine/page-table.ts";
import type { Argument } from "../calls/system-call.ts";
import type { ReplaceableCall } from "../include/abi.ts";
import type { Address, Pid, PoolId, SemaphoreId } from "../include/types.ts";

export type Allocator = "getmem" | "getstk" | "vgetmem";
export type Deallocator = "freemem" | "vfreemem";

export type KernelAccess = "read value" | "write value" | "read bytes" | "write bytes" | "read text";

/** Something that the current process did wrong, and that the kernel could not help noticing. */
export interface Fault {
  readonly kind: string;
  readonly message: string;
  readonly address?: number;
  /** The process at fault, if another has taken the CPU since. */
  readonly pid?: Pid;
  /** What the user should know or do. */
  readonly notes?: readonly string[];
  /** For a TypeScript process: the error that it threw, whose stack says where. */
  readonly error?: Error;
}

/**
 * What observers can listen to. A listener may read the machine, but must not change it. A profile that has events
 * of its own declares them as further members of this.
 */
export interface KernelEvents {
  /** The kernel has found a fault. If it is `fatal`, the machine is about to stop. */
  fault(fault: Fault, fatal: boolean): void;
  /** Comes every so many steps, even with interrupts disabled, at a point where the machine can be stopped. */
  working(): void;

  /** A program has made a system call. The kernel's calls of its own functions do not count. */
  called(name: string, args: readonly Argument[]): void;
  /** A call is about to return SYSERR. */
  refused(reason: string): void;
  returned(name: string, result: number): void;
  /** A call from C has read the word with this index among its arguments. */
  argumentRead(name: string, index: number): void;
  /**
   * On a program's behalf, the kernel accesses `length` bytes at `offset` from a pointer that it was given. It says
   * so before it does, except for text, whose length it does not know until then. A `value` is accessed as one.
   */
  accessing(pointer: VirtualAddress, offset: number, length: number, how: KernelAccess): void;

  /** The program's own version of a call is about to run, for the program or for the kernel. */
  ownEntered(name: ReplaceableCall, args: readonly number[]): void;
  /** That version has returned. What it allocated or freed is announced after this, and before `ownReturned`. */
  ownReturning(name: ReplaceableCall, result: number): void;
  ownReturned(name: ReplaceableCall, result: number): void;

  /** `address` is the block's lowest, even for a stack. */
  allocated(call: Allocator, address: VirtualAddress, nbytes: number): void;
  /** A range is offered back, and has not been checked yet. */
  freeing(call: Deallocator, address: VirtualAddress, nbytes: number): void;
  freed(call: Deallocator, address: VirtualAddress, nbytes: number): void;
  /** The getmem block at `first` has been cut into buffers, `stride` bytes apart. */
  pooled(poolid: PoolId, first: Address, bufsiz: number, numbufs: number, stride: number): void;
  /** In the three events of a buffer, `address` is the one that the program sees: after the hidden ID. */
  bufferTaken(poolid: PoolId, address: Address): void;
  bufferOffered(address: Address): void;
  bufferReturned(address: Address): void;

  /** ptsend has put its message in a node, or ptrecv has taken one out. */
  messageQueued(node: Address): void;
  messageTaken(node: Address): void;

  created(pid: Pid): void;
  /** A process's stack is about to be freed. */
  ending(pid: Pid): void;
  /** The current process is about to lose the CPU. */
  switching(from: Pid): void;
  switched(from: Pid, to: Pid): void;
  /** The clock has interrupted the current process. */
  ticked(): void;
  /** The current process is about to wait in a semaphore's queue. */
  blocked(sem: SemaphoreId): void;
  /** Each character of `text` stands for one byte. */
  printed(text: string): void;

  /** The current process touched a page of its heap that is not in a frame. */
  pageFault(address: VirtualAddress, write: boolean): void;
  /** The policy passed over a frame, and is about to clear one of its bits. */
  spared(frame: number, bit: "use" | "modify"): void;
  evicted(frame: number, pid: Pid, page: VirtualAddress, written: boolean): void;
  mapped(frame: number, pid: Pid, page: VirtualAddress, fromSwap: boolean): void;

  /** The current process has called memdump. */
  dumpRequested(label: string): void;
}

/** The kernel announces an event with `on.event?.(...)`, which costs nothing when no one listens. */
export type Listeners = Partial<KernelEvents>;

type Listener = (...args: unknown[]) => void;

/** Adds listeners. Where an event has one already, the new one is called after it. */
export function observe(listeners: Listeners, added: Listeners): void {
  const table = listeners as Record<string, Listener | undefined>;
  for (const [event, listener] of Object.entries(added) as [string, Listener][]) {
    const earlier = table[event];
    const both = (...args: unknown[]): void => {
      earlier?.(...args);
      listener(...args);
    };
    // This is `table[event] = ...`, but a dozen of those would make V8 keep the table as a hash, which is
    // slower to read.
    Object.defineProperty(table, event, {
      value: earlier ? both : listener,
      writable: true,
      enumerable: true,
      configurable: true,
    });
  }
}
