// Backing stores, as cs503 and csc501 have them: swap cut into equal parts, which processes map.
import type { VirtualAddress } from "../../machine/page-table.ts";
import { PAGE_SHIFT, PAGE_SIZE } from "../../machine/ram.ts";
import type { Kernel } from "../core/kernel.ts";
import { NPROC, OK, SYSERR } from "../include/constants.ts";
import { WORD } from "../include/layouts.ts";
import { Table } from "../include/table.ts";
import type { Address, Blocking, Pid, Status, Syserr } from "../include/types.ts";
import { load, store } from "../paging/access.ts";
import { NONE } from "../paging/layouts.ts";
import { vcreate } from "../paging/vcreate.ts";
import type { Entry } from "../process/create.ts";

/** A store. `bspages` is 0 while it is free. `bsopen` counts cs503's open_bs, and marks csc501's get_bs. */
export const bsment = { bspages: 0, bsheap: 4, bsopen: 8, size: 12 } as const;
/** A range of a process's pages, and the store that backs them. `mpages` is 0 in a row that is not in use. */
export const mapent = { mpage: 0, mpages: 4, mstore: 8, size: 12 } as const;

const MOST_STORES = 16;
const MAPPINGS_PER_PROCESS = 32;
/** The two tables lie at the start of the course's state. */
export const STORE_TABLE_BYTES = MOST_STORES * bsment.size + NPROC * MAPPINGS_PER_PROCESS * mapent.size;

export class Stores {
  constructor(
    readonly count: number,
    readonly pagesEach: number,
  ) {}

  isBad(store: number): boolean {
    return store < 0 || store >= this.count;
  }

  at({ map }: Kernel, store: number): Address {
    return map.profileState + store * bsment.size;
  }

  pagesOf(kernel: Kernel, store: number): number {
    return kernel.ram.i32(this.at(kernel, store) + bsment.bspages);
  }

  backsHeap(kernel: Kernel, store: number): boolean {
    return kernel.ram.i32(this.at(kernel, store) + bsment.bsheap) !== 0;
  }

  /** With 0 pages, it frees the store. */
  set(kernel: Kernel, store: number, pages: number, backsHeap = false): void {
    kernel.ram.setI32(this.at(kernel, store) + bsment.bspages, pages);
    kernel.ram.setI32(this.at(kernel, store) + bsment.bsheap, Number(backsHeap));
    if (pages === 0) kernel.ram.setI32(this.at(kernel, store) + bsment.bsopen, 0);
  }

  freeStores(kernel: Kernel): number[] {
    return Array.from({ length: this.count }, (_, store) => store).filter(
      (store) => this.pagesOf(kernel, store) === 0,
    );
  }

  /** Where a page of a store lies in RAM. */
  addressOf({ map }: Kernel, store: number, page: number): Address {
    return map.diskAddress + (store * this.pagesEach + page) * PAGE_SIZE;
  }

  /** The rows of a process's mappings that are in use. */
  mappingsOf(kernel: Kernel, pid: Pid): Address[] {
    return rowsOf(kernel, pid).filter((row) => kernel.ram.i32(row + mapent.mpages) !== 0);
  }

  /** Returns false if the process has no row left. */
  map(kernel: Kernel, pid: Pid, page: number, pages: number, store: number): boolean {
    const { ram } = kernel;
    const row = rowsOf(kernel, pid).find((candidate) => ram.i32(candidate + mapent.mpages) === 0);
    if (row === undefined) return false;
    ram.setI32(row + mapent.mpage, page);
    ram.setI32(row + mapent.mpages, pages);
    ram.setI32(row + mapent.mstore, store);
    return true;
  }

  /** The swap slot that backs an address, or NONE. */
  slotFor(kernel: Kernel, pid: Pid, address: VirtualAddress): number {
    const { ram } = kernel;
    for (const row of this.mappingsOf(kernel, pid)) {
      const offset = (address >>> PAGE_SHIFT) - ram.i32(row + mapent.mpage);
      if (offset >= 0 && offset < ram.i32(row + mapent.mpages))
        return ram.i32(row + mapent.mstore) * this.pagesEach + offset;
    }
    return NONE;
  }

  /** vcreate, for a heap that takes whole stores to itself, `mostStores` at most. */
  vcreate(
    kernel: Kernel,
    mostStores: number,
    ...args: [Entry, number, number, number, string, readonly number[]]
  ): Pid | Syserr {
    const hsize = args[2];
    const needed = Math.ceil(hsize / this.pagesEach);
    const free = this.freeStores(kernel);
    if (needed > mostStores)
      return kernel.refuse(`a private heap has ${mostStores * this.pagesEach} pages at most, not ${hsize}`);
    if (needed > free.length)
      return kernel.refuse(`the heap needs ${needed} of the backing stores, and ${free.length} are free`);
    const pid = vcreate(kernel, ...args);
    if (pid === SYSERR) return SYSERR;

    for (const [index, store] of free.slice(0, needed).entries()) {
      const pages = Math.min(hsize - index * this.pagesEach, this.pagesEach);
      this.set(kernel, store, pages, true);
      this.map(kernel, pid, (kernel.map.privateHeap >>> PAGE_SHIFT) + index * this.pagesEach, pages, store);
      kernel.ram.fill(this.addressOf(kernel, store, 0), pages * PAGE_SIZE, 0);
    }
    return pid;
  }

  /** Forgets a mapping, and frees its store if no other mapping has it. */
  release(kernel: Kernel, row: Address): void {
    const store = kernel.ram.i32(row + mapent.mstore);
    kernel.ram.setI32(row + mapent.mpages, 0);
    if (!this.isBad(store) && this.mappers(kernel, store).length === 0) this.set(kernel, store, 0);
  }

  /** The pid of each mapping of a store. */
  mappers(kernel: Kernel, store: number): Pid[] {
    return Array.from({ length: kernel.profile.nproc }, (_, pid) =>
      this.mappingsOf(kernel, pid).flatMap((row) =>
        kernel.ram.i32(row + mapent.mstore) === store ? [pid] : [],
      ),
    ).flat();
  }
}

export function* copyFromStore(kernel: Kernel, target: VirtualAddress, page: Address): Blocking<Status> {
  kernel.on.accessing?.(target, 0, PAGE_SIZE, "write bytes");
  for (let offset = 0; offset < PAGE_SIZE; offset += WORD)
    yield* store(kernel, target + offset, WORD, kernel.ram.i32(page + offset));
  return OK;
}

export function* copyToStore(kernel: Kernel, source: VirtualAddress, page: Address): Blocking<Status> {
  kernel.on.accessing?.(source, 0, PAGE_SIZE, "read bytes");
  for (let offset = 0; offset < PAGE_SIZE; offset += WORD)
    kernel.ram.setU32(page + offset, yield* load(kernel, source + offset, WORD));
  return OK;
}

function rowsOf({ map }: Kernel, pid: Pid): Address[] {
  const base = map.profileState + MOST_STORES * bsment.size + pid * MAPPINGS_PER_PROCESS * mapent.size;
  const rows = new Table(base, MAPPINGS_PER_PROCESS, mapent.size);
  return Array.from({ length: rows.length }, (_, index) => rows.at(index));
}
