// All that a tool sees of a kernel. Ours (run/target) is a `LiveTarget`, and a dump (dump.ts) is a `Target`.

import type { SystemCall } from "../../kernel/calls/system-call.ts";
import type { Listeners } from "../../kernel/core/events.ts";
import type { Image } from "../../kernel/core/kernel.ts";
import type { Address, Pid } from "../../kernel/include/types.ts";
import type { Cpu } from "../../machine/cpu/cpu.ts";
import type { Machine } from "../../machine/machine.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import type { PhysicalAddress, Ram } from "../../machine/ram.ts";
import type { TableFormat } from "../../machine/table-format.ts";
import type { ElfFile } from "../binary/elf/elf-file.ts";
import type { SourceFrame } from "../binary/symbols/source-frame.ts";
import type { Symbolizer } from "../binary/symbols/symbolizer.ts";
import type { Locating } from "../findings/site.ts";
import type { FrameTable } from "./frames.ts";
import type { Layout } from "./layout.ts";

/** A kernel's memory, and where its structures lie. The readers in this folder need no more. */
export interface Target {
  /** Physical memory, from address 0. */
  readonly ram: Ram;
  readonly layout: Layout;
  /** The root of the page tables in use, if paging is on and that is known. */
  readonly cr3?: PhysicalAddress;
  readonly tableFormat: TableFormat;
  /** Innermost first. It is empty if it cannot be found, and never throws. */
  backtrace(pid: Pid): readonly SourceFrame[];
}

/** All that the readers of the kernel's tables need. */
export type Tables = Pick<Target, "ram" | "layout">;

/** A kernel that is running, and so raises events too. Nothing here takes a fault, fills the TLB or sets a use bit. */
export interface LiveTarget extends Target, Locating {
  readonly machine: Machine;
  /** Whether the kernel itself is among the machine code, as it is under `boot`. */
  readonly isWholeKernel: boolean;
  /** Simulated time, idle time included. */
  readonly milliseconds: number;
  /** Missing if the processes are not machine code. */
  readonly code: Code | undefined;
  /** The settings of the machine, by the names of their flags. */
  readonly settings: Readonly<Record<string, number | string | boolean>>;
  readonly memory: MemoryUses;
  readonly currentPid: Pid;
  /** Missing if the kernel's paging is not ours. */
  readonly frames: FrameTable | undefined;
  /** Only for a booted kernel, whose frames have their physical numbers: the page that a frame holds, if any. */
  mappingIn?(frame: number): FrameMapping | undefined;
  /** Adds listeners, after any that are there. A kernel need not raise every event. */
  listen(listeners: Listeners): void;
  /** The parameters and result of a call that the event `called` names. */
  signatureOf(call: string): Pick<SystemCall, "parameters" | "result">;
  /** Whether the program has its own version of one of the kernel's functions. */
  replaces(name: string): boolean;

  /** A process's registers: the machine's own CPU for the current one, and for any other a copy, good until the next call. */
  cpuOf(pid: Pid): Cpu;
  /** Makes a change to such a copy last. */
  saveCpu(pid: Pid, cpu: Cpu): void;
  /**
   * What a process would see at a page, wherever the page is and whatever its protection. Undefined if it has no
   * such page. The bytes are not a copy: do not change them, or keep them while the machine runs.
   */
  pageAt(pid: Pid, page: VirtualAddress): Uint8Array | undefined;
  wordAt(pid: Pid, address: VirtualAddress): number | undefined;
  /** For a debugger: a function that writes some bytes within one page, or undefined if that cannot be done. */
  planWrite(pid: Pid, address: VirtualAddress, bytes: Uint8Array): (() => void) | undefined;
  /** The use and modify bits of all the entries that map a frame. Undefined if a damaged table hides them. */
  bitsOf(frame: number): number | undefined;
}

export interface FrameMapping {
  readonly pid: Pid;
  readonly page: VirtualAddress;
  /** Where the entry lies that maps it. */
  readonly entry: PhysicalAddress;
}

/** The machine code of a C program, or of a booted kernel. */
export interface Code {
  readonly elf: ElfFile;
  readonly image: Image;
  readonly symbolizer: Symbolizer;
  /** The extent of its instructions and constants. */
  readonly start: Address;
  readonly end: Address;
}

export type EventSource = Pick<LiveTarget, "listen">;

/** What the kernel uses each address for, as the current process sees it. */
export interface MemoryUses {
  /** False once a segment has been given a base, so that a pointer is no longer the address that it reaches. */
  readonly isFlat: boolean;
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
  /** Only for a booted kernel: told that it uses an address far from any block. Returns whether that ends the heap. */
  endsAt?(address: number): boolean;
  /** Only for a heap among the frames: whether the kernel has put a page at an address. */
  holdsPage?(address: number): boolean;
}
