import { PTE_DIRTY } from "../../../machine/page-table.ts";
import { PAGE_SIZE } from "../../../machine/ram.ts";
import type { Kernel } from "../../core/kernel.ts";
import { NULL, OK } from "../../include/constants.ts";
import type { Address, Blocking, Status } from "../../include/types.ts";
import { addressOf } from "../../paging/frames.ts";
import { addBits } from "../frame-descriptor.ts";
import { inode } from "../layouts.ts";
import { getPage } from "../objects/get-page.ts";
import { discardPages } from "../objects/page-cache.ts";
import { pagesIn, setWritten, sizeOf } from "./inodes.ts";

export const UNREADABLE = "the disk failed to read a page of the file";

/** What is added reads as zeros. */
export function* resize(kernel: Kernel, file: Address, size: number): Blocking<Status> {
  if (!(yield* clearTail(kernel, file, size))) return kernel.refuse(UNREADABLE);
  setSize(kernel, file, size);
  return OK;
}

/**
 * Clears the rest of the last page that would stay if the file had this size. It may hold old bytes, or some that
 * were written through a mapping. Returns false if the page cannot be read.
 */
export function* clearTail(kernel: Kernel, file: Address, size: number): Blocking<boolean> {
  const bytesKept = (): number => Math.min(size, sizeOf(kernel, file));
  for (let kept = bytesKept(); kept % PAGE_SIZE !== 0; kept = bytesKept()) {
    const found = yield* getPage(kernel, file, Math.floor(kept / PAGE_SIZE), NULL);
    if (found === "unreadable") return false;
    // If another process has changed the size meanwhile, the last page is another.
    if (found === "beyond the file" || kept !== bytesKept()) continue;
    kernel.ram.fill(addressOf(kernel, found.frame) + (kept % PAGE_SIZE), PAGE_SIZE - (kept % PAGE_SIZE), 0);
    addBits(kernel, found.frame, PTE_DIRTY);
    break;
  }
  return true;
}

/** Pages that are cut off leave the cache, and every mapping of it. */
export function setSize(kernel: Kernel, file: Address, size: number): void {
  const oldPages = pagesIn(kernel, file);
  kernel.ram.setU32(file + inode.isize, size);
  const pages = pagesIn(kernel, file);
  if (pages < oldPages) discardPages(kernel, file, pages, oldPages);
  for (let offset = pages; offset < oldPages; offset++) setWritten(kernel, file, offset, false);
}
