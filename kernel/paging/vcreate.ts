import { PAGE_SIZE } from "../../machine/ram.ts";
import type { Kernel } from "../core/kernel.ts";
import { SYSERR } from "../include/constants.ts";
import type { Pid, Syserr } from "../include/types.ts";
import { create, type Entry } from "../process/create.ts";
import { newAddressSpace } from "./address-space.ts";
import { isFull } from "./bitmap.ts";

/** No heap reaches the top of the address space, so SYSERR is never a legal pointer. */
const PRIVATE_HEAP_LIMIT = 0xffff0000;

export function mostHeapPages({ map }: Kernel): number {
  return (PRIVATE_HEAP_LIMIT - map.privateHeap) / PAGE_SIZE;
}

/**
 * Like create, with a private heap of `hsize` pages. The stack is an ordinary one, and is never paged.
 * Neither frames nor swap are set aside, so the heaps together may be larger than both.
 */
export function vcreate(
  kernel: Kernel,
  entry: Entry,
  ssize: number,
  hsize: number,
  priority: number,
  name: string,
  args: readonly number[],
): Pid | Syserr {
  const { ram, map } = kernel;
  const most = mostHeapPages(kernel);
  if (hsize < 1 || hsize > most) return kernel.refuse(`a private heap has 1 to ${most} pages, not ${hsize}`);
  if (!kernel.profile.tablesInFrames && isFull(ram, map.pageTables.taken))
    return kernel.refuse("no page is left for another page directory");
  if (isFull(ram, map.vmemblks.taken)) return kernel.refuse("the table of free ranges is full");

  const pid = create(kernel, entry, ssize, priority, name, args);
  if (pid !== SYSERR) newAddressSpace(kernel, pid, hsize);
  return pid;
}
