import { PTE_DIRTY } from "../../../machine/page-table.ts";
import { PAGE_SIZE } from "../../../machine/ram.ts";
import { NULL, OK } from "../../constants.ts";
import type { Kernel } from "../../kernel.ts";
import { addressOf } from "../../paging/frames.ts";
import type { Address, Blocking, Status } from "../../types.ts";
import { addBits } from "../descriptor.ts";
import { inode } from "../layouts.ts";
import { getPage } from "../objects/get-page.ts";
import { discardPages } from "../objects/page-cache.ts";
import { pagesIn, setWritten, sizeOf } from "./inodes.ts";

export const UNREADABLE = "the disk failed to read a page of the file";

/** What is added reads as zeros. Pages that are cut off leave the cache, and every mapping of it. */
export function* resize(kernel: Kernel, file: Address, size: number): Blocking<Status> {
  const { ram } = kernel;
  // The rest of the last page that stays may hold old bytes, or some that were written through a mapping.
  for (let kept = -1; kept !== Math.min(size, sizeOf(kernel, file)); ) {
    kept = Math.min(size, sizeOf(kernel, file));
    if (kept % PAGE_SIZE === 0) break;
    const found = yield* getPage(kernel, file, Math.floor(kept / PAGE_SIZE), NULL);
    if (found === "unreadable") return kernel.refuse(UNREADABLE);
    // If another process has changed the size meanwhile, the last page is another.
    if (found === "beyond the file" || kept !== Math.min(size, sizeOf(kernel, file))) continue;
    ram.fill(addressOf(kernel, found.frame) + (kept % PAGE_SIZE), PAGE_SIZE - (kept % PAGE_SIZE), 0);
    addBits(kernel, found.frame, PTE_DIRTY);
  }

  const oldPages = pagesIn(kernel, file);
  ram.setU32(file + inode.isize, size);
  discardPages(kernel, file, pagesIn(kernel, file), Math.max(oldPages, pagesIn(kernel, file)));
  for (let offset = pagesIn(kernel, file); offset < oldPages; offset++)
    setWritten(kernel, file, offset, false);
  return OK;
}
