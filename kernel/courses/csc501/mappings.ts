import type { VirtualAddress } from "../../../machine/page-table.ts";
import { PAGE_SHIFT } from "../../../machine/ram.ts";
import type { Kernel } from "../../core/kernel.ts";
import { OK } from "../../include/constants.ts";
import type { Address, Blocking, Pid, Status, Syserr } from "../../include/types.ts";
import { frameState, ownerOf, pageOf, slotOf } from "../../paging/frames.ts";
import { FR_MAPPED } from "../../paging/layouts.ts";
import { pageout } from "../../paging/pageout.ts";
import { getpid } from "../../process/proctab.ts";
import { bsment, copyFromStore, copyToStore, mapent, type Stores } from "../stores.ts";

const PAGES_IN_ALL = 1 << 20;

/** The calls that get, map and release backing stores. */
export class Mappings {
  constructor(private readonly stores: Stores) {}

  /** Returns the size of the store, which is the size it already had if it exists. */
  get_bs(kernel: Kernel, store: number, npages: number): number | Syserr {
    const { stores } = this;
    const problem = this.whyUnusable(kernel, store, npages, stores.pagesEach);
    if (problem) return kernel.refuse(problem);
    if (stores.pagesOf(kernel, store) === 0) stores.set(kernel, store, npages);
    kernel.ram.setI32(stores.at(kernel, store) + bsment.bsopen, 1);
    return stores.pagesOf(kernel, store);
  }

  /** The store lives on while another process maps it. */
  release_bs(kernel: Kernel, store: number): Status {
    const { stores } = this;
    const problem = this.whyUnusable(kernel, store, 1, 1);
    if (problem) return kernel.refuse(problem);
    const pid = getpid(kernel);
    for (const row of stores.mappingsOf(kernel, pid))
      if (kernel.ram.i32(row + mapent.mstore) === store) this.unmap(kernel, pid, row);
    if (stores.mappers(kernel, store).length === 0) stores.set(kernel, store, 0);
    return OK;
  }

  /** A store that no one has got is taken at its full size, until its last mapping goes. */
  xmmap(kernel: Kernel, page: number, store: number, npages: number): Status {
    const { stores } = this;
    const { ram, map } = kernel;
    const size = (!stores.isBad(store) && stores.pagesOf(kernel, store)) || stores.pagesEach;
    const problem = this.whyUnusable(kernel, store, npages, size);
    if (problem) return kernel.refuse(problem);
    if (page < map.privateHeap >>> PAGE_SHIFT || page + npages > PAGES_IN_ALL)
      return kernel.refuse(`page ${page} cannot be mapped`);

    const pid = getpid(kernel);
    const overlaps = (row: Address): boolean =>
      page < ram.i32(row + mapent.mpage) + ram.i32(row + mapent.mpages) &&
      ram.i32(row + mapent.mpage) < page + npages;
    if (stores.mappingsOf(kernel, pid).some(overlaps))
      return kernel.refuse("some of those pages are mapped already");
    if (!stores.map(kernel, pid, page, npages, store))
      return kernel.refuse("the process has too many mappings");
    stores.set(kernel, store, size);
    return OK;
  }

  xmunmap(kernel: Kernel, page: number): Status {
    const pid = getpid(kernel);
    const row = this.stores
      .mappingsOf(kernel, pid)
      .find((candidate) => kernel.ram.i32(candidate + mapent.mpage) === page);
    if (row === undefined || this.stores.backsHeap(kernel, kernel.ram.i32(row + mapent.mstore)))
      return kernel.refuse(`no xmmap starts at page ${page}`);
    this.unmap(kernel, pid, row);
    return OK;
  }

  *copy(
    kernel: Kernel,
    direction: "read" | "write",
    address: VirtualAddress,
    store: number,
    page: number,
  ): Blocking<Status> {
    const { stores } = this;
    if (stores.isBad(store) || page < 0 || page >= stores.pagesEach)
      return kernel.refuse(`store ${store} has no page ${page}`);
    return yield* (direction === "read" ? copyFromStore : copyToStore)(
      kernel,
      address,
      stores.addressOf(kernel, store, page),
    );
  }

  releaseAll(kernel: Kernel, pid: Pid): void {
    for (const row of this.stores.mappingsOf(kernel, pid)) {
      if (!this.stores.backsHeap(kernel, kernel.ram.i32(row + mapent.mstore)))
        this.writeOut(kernel, pid, row);
      this.stores.release(kernel, row);
    }
  }

  /**
   * A page of a store is in one frame at most, for one mapping. A fault through another takes it back
   * first, so all who map a store see each other's writes at once.
   */
  recall(kernel: Kernel, slot: number): void {
    pageoutAll(kernel, (frame) => slotOf(kernel, frame) === slot);
  }

  private unmap(kernel: Kernel, pid: Pid, row: Address): void {
    this.writeOut(kernel, pid, row);
    const wasGot = kernel.ram.i32(
      this.stores.at(kernel, kernel.ram.i32(row + mapent.mstore)) + bsment.bsopen,
    );
    if (wasGot) kernel.ram.setI32(row + mapent.mpages, 0);
    else this.stores.release(kernel, row);
  }

  private writeOut(kernel: Kernel, pid: Pid, row: Address): void {
    const [first, count] = [kernel.ram.i32(row + mapent.mpage), kernel.ram.i32(row + mapent.mpages)];
    pageoutAll(kernel, (frame) => {
      const page = pageOf(kernel, frame) >>> PAGE_SHIFT;
      return ownerOf(kernel, frame) === pid && page >= first && page < first + count;
    });
  }

  private whyUnusable(kernel: Kernel, store: number, npages: number, most: number): string | undefined {
    if (this.stores.isBad(store)) return `there is no store ${store}`;
    if (this.stores.backsHeap(kernel, store)) return `store ${store} backs a private heap`;
    return npages < 1 || npages > most ? `the pages must be from 1 to ${most}, not ${npages}` : undefined;
  }
}

function pageoutAll(kernel: Kernel, matches: (frame: number) => boolean): void {
  for (let frame = 0; frame < kernel.map.frametab.length; frame++)
    if (frameState(kernel, frame) === FR_MAPPED && matches(frame)) pageout(kernel, frame);
}
