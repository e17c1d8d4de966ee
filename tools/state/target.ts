// What a tool sees of a running kernel: a machine, a layout, where each process is, and events.
import type { Listeners } from "../../kernel/core/events.ts";
import type { Address, Pid } from "../../kernel/include/types.ts";
import type { Machine } from "../../machine/machine.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import type { Place } from "../findings/finding.ts";
import type { Code } from "../load/program.ts";
import type { Layout } from "./layout.ts";
import type { Site } from "./locator.ts";

export interface Target {
  readonly machine: Machine;
  readonly layout: Layout;
  /** Missing if the processes are not machine code. */
  readonly code: Code | undefined;
  readonly memory: MemoryUses;
  readonly currentPid: Pid;
  /** Adds listeners, after any that are there. A kernel need not raise every event. */
  listen(listeners: Listeners): void;
  /** Where a process is now. By default, the current one. */
  site(pid?: Pid, mostFrames?: number): Site;
  place(site: Site): Place;
  /** Whether the program has its own version of one of the kernel's functions. */
  replaces(name: string): boolean;
}

export type EventSource = Pick<Target, "listen">;

/** What the kernel uses each address for, as the current process sees it. */
export interface MemoryUses {
  /** From here up, each process has memory of its own. */
  readonly privateStart: VirtualAddress;
  /** The heap of getmem, which all processes share. */
  readonly mainHeap: Heap;
  heapAt(address: VirtualAddress): Heap | undefined;
  /** Whether a program has business at an address that is in no heap, and not in its own image. */
  isOpen(address: VirtualAddress, write: boolean): boolean;
  /** Whether an access would get through, if only after a page fault. */
  isLegal(address: VirtualAddress): boolean;
  /** Whether a physical address is one that the kernel does not promise to map. */
  isHigh(address: Address): boolean;
}

/** The memory that one allocator, or the buddy allocator with the slabs in it, hands out. */
export interface Heap {
  readonly start: number;
  readonly end: number;
  readonly isPrivate?: boolean;
  /** What lies at an address that no live block has, to follow "this is". */
  unowned(address: number): string;
  /** Only for a heap among the frames: whether the kernel has put a page at an address. */
  holdsPage?(address: number): boolean;
}
