// Where everything lies in RAM. On the default machine:
//
//   0x00000000  unused, so NULL is ordinary memory as it is on Xinu
//   0x00010000  the kernel's globals and tables
//   0x00100000  the program, then the getmem heap, with stacks at its top
//   0x00400000  frames
//   0x00c00000  the reserve for page tables
//   0x01000000  the end of RAM and of the identity map; private heaps start at this virtual address
import { CONTEXT_BYTES } from "../../machine/cpu/context.ts";
import { TABLE_SPAN, type VirtualAddress } from "../../machine/page-table.ts";
import { PAGE_SIZE } from "../../machine/ram.ts";
import { type Config, MIB } from "../core/config.ts";
import type { Profile } from "../core/profile.ts";
import { TEXT_START } from "../include/abi.ts";
import { NPROC } from "../include/constants.ts";
import { GLOBALS_END } from "../include/globals.ts";
import { WORD } from "../include/layouts.ts";
import { Table } from "../include/table.ts";
import type { Address } from "../include/types.ts";
import { type Bitmap, bitmapBytes } from "../paging/bitmap.ts";
import { vmemblk, vment } from "../paging/layouts.ts";
import { stateWords } from "../paging/policies/policy.ts";

/** How many free ranges all private heaps together may have. */
const NVMEMBLK = 65536;

/** An array of frames, pages or rows, and the bitmap that says which are taken. */
interface Supply {
  readonly items: Table;
  readonly taken: Bitmap;
}

/** The first byte of the getmem heap, and one past its last. */
export interface HeapBounds {
  readonly heapStart: Address;
  readonly heapEnd: Address;
}

export interface MemoryMap extends HeapBounds {
  readonly ramBytes: number;
  /** Every process sees the addresses below this one unchanged. Its private heap starts here. */
  readonly privateHeap: VirtualAddress;
  /** The saved registers of each process. */
  readonly ctxtab: Table;
  /** The paging state of each process. */
  readonly vmtab: Table;
  /** What each frame holds. */
  readonly frametab: Table;
  /** For each page of the table reserve, how many of its entries are in use. */
  readonly ptcounts: Table;
  /** The words that the replacement policy keeps for itself. */
  readonly policyState: Table;
  readonly frames: Supply;
  readonly pageTables: Supply;
  readonly vmemblks: Supply;
  readonly swapSlots: Bitmap;
  /** Where the swap disk lies, under a profile that keeps it in RAM. */
  readonly diskAddress: Address;
  /** Where the profile keeps its own tables. */
  readonly profileState: Address;
}

export function memoryMap(config: Config, profile: Profile, programEnd: Address): MemoryMap {
  const frames = new Table(config.memory, config.frames, PAGE_SIZE);
  const pageTables = profile.tablesInFrames ? frames : new Table(frames.end, config.tablePages, PAGE_SIZE);
  const diskAddress = Math.max(pageTables.end, profile.diskAddress ?? 0);
  const diskEnd = diskAddress + (profile.diskAddress === undefined ? 0 : config.swapPages * PAGE_SIZE);

  // A table goes below the program if it fits there. Those of a large machine go above the reserve.
  const free = { low: profile.tablesAboveFrames ? TEXT_START : GLOBALS_END, high: diskEnd };
  const place = (bytes: number): Address => {
    const region = free.low + bytes <= TEXT_START ? "low" : "high";
    const address = free[region];
    free[region] += roundUp(bytes, 8);
    return address;
  };
  const table = (length: number, stride: number): Table => new Table(place(length * stride), length, stride);
  const bitmap = (length: number): Bitmap => ({ base: place(bitmapBytes(length)), length });

  const frameSupply = { items: frames, taken: bitmap(frames.length) };
  const tables = {
    profileState: place(profile.stateBytes(config)),
    ctxtab: table(NPROC, CONTEXT_BYTES),
    vmtab: table(NPROC, vment.size),
    frametab: table(frames.length, profile.frameRowBytes),
    ptcounts: table(pageTables.length, WORD),
    policyState: table(stateWords(frames.length), WORD),
    frames: frameSupply,
    pageTables: profile.tablesInFrames
      ? frameSupply
      : { items: pageTables, taken: bitmap(pageTables.length) },
    swapSlots: bitmap(config.swapPages),
    vmemblks: { items: table(NVMEMBLK, vmemblk.size), taken: bitmap(NVMEMBLK) },
  };
  const privateHeap = identityMapBytes(config, profile);
  const ramBytes = Math.max(privateHeap, roundUp(free.high, PAGE_SIZE));
  return { ...tables, ramBytes, privateHeap, diskAddress, ...profile.heapBounds(config, programEnd) };
}

export function identityMapBytes(config: Config, profile: Profile): number {
  return Math.max(16 * MIB, roundUp(profile.identityMapEnd(config), TABLE_SPAN));
}

export function roundUp(bytes: number, unit: number): number {
  return Math.ceil(bytes / unit) * unit;
}
