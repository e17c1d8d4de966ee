import type { VirtualAddress } from "../../../machine/page-table.ts";
import type { Kernel } from "../../core/kernel.ts";
import type { Blocking, Status, Syserr } from "../../include/types.ts";
import { bsment, copyFromStore, copyToStore, Stores } from "../stores.ts";

export const stores = new Stores(8, 200);

export function allocate_bs(kernel: Kernel, npages: number): number | Syserr {
  if (npages < 1 || npages > stores.pagesEach)
    return kernel.refuse(`a store has 1 to ${stores.pagesEach} pages, not ${npages}`);
  const [store] = stores.freeStores(kernel);
  if (store === undefined) return kernel.refuse("no store is free");
  stores.set(kernel, store, npages);
  return store;
}

export function deallocate_bs(kernel: Kernel, store: number): number | Syserr {
  if (!isAllocated(kernel, store)) return noSuchStore(kernel, store);
  if (stores.backsHeap(kernel, store) || openCount(kernel, store, 0) > 0)
    return kernel.refuse(`store ${store} is in use`);
  stores.set(kernel, store, 0);
  return store;
}

export function open_bs(kernel: Kernel, store: number): number | Syserr {
  if (!isAllocated(kernel, store)) return noSuchStore(kernel, store);
  openCount(kernel, store, +1);
  return store;
}

export function close_bs(kernel: Kernel, store: number): number | Syserr {
  if (!isAllocated(kernel, store) || openCount(kernel, store, 0) === 0)
    return kernel.refuse(`store ${store} is not open`);
  openCount(kernel, store, -1);
  return store;
}

export function* read_bs(
  kernel: Kernel,
  target: VirtualAddress,
  store: number,
  page: number,
): Blocking<Status> {
  if (!hasPage(kernel, store, page)) return noSuchPage(kernel, store, page);
  return yield* copyFromStore(kernel, target, stores.addressOf(kernel, store, page));
}

export function* write_bs(
  kernel: Kernel,
  source: VirtualAddress,
  store: number,
  page: number,
): Blocking<Status> {
  if (!hasPage(kernel, store, page)) return noSuchPage(kernel, store, page);
  return yield* copyToStore(kernel, source, stores.addressOf(kernel, store, page));
}

function openCount(kernel: Kernel, store: number, change: number): number {
  return kernel.ram.add(stores.at(kernel, store) + bsment.bsopen, change);
}

function isAllocated(kernel: Kernel, store: number): boolean {
  return !stores.isBad(store) && stores.pagesOf(kernel, store) > 0;
}

function hasPage(kernel: Kernel, store: number, page: number): boolean {
  return isAllocated(kernel, store) && page >= 0 && page < stores.pagesOf(kernel, store);
}

function noSuchStore(kernel: Kernel, store: number): Syserr {
  return kernel.refuse(`store ${store} is not allocated`);
}

function noSuchPage(kernel: Kernel, store: number, page: number): Syserr {
  return kernel.refuse(`store ${store} has no page ${page}`);
}
