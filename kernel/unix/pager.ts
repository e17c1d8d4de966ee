import { unlessDamaged } from "../core/halt.ts";
import type { Blocking } from "../include/types.ts";
import { freeSpace } from "../paging/address-space.ts";
import { finishTransfer, mapFrame } from "../paging/pagein.ts";
import type { PagePlace, Pager } from "../paging/pager.ts";
import { XINU_PAGER } from "../paging/xinu-pager.ts";
import { releaseFrame } from "./objects/page-cache.ts";
import { launder } from "./reclaim/evict.ts";
import { activate } from "./reclaim/queues.ts";
import { transferred } from "./reclaim/transfers.ts";
import { combinedEntry, setCombinedEntry } from "./rmap/rmap.ts";
import { reportIllegal } from "./space/diagnostics.ts";
import { isLegal, resolve } from "./space/fault.ts";
import { endSpace } from "./space/lifetime.ts";
import { whereIs } from "./space/where-is.ts";

/**
 * Regions say which accesses are legal, objects hold the pages, and a frame may have any number of mappings.
 * It keeps Xinu's page tables. It finds frames and slots in its own way, so it never calls `getframe`.
 */
export const UNIX_PAGER: Pager = {
  ...XINU_PAGER,
  isLegal,
  reportIllegal,
  resolve,

  *finishTransfer(kernel, frame, transfer): Blocking<void> {
    yield* transferred(kernel, frame, transfer);
    yield* finishTransfer(kernel, frame);
  },
  mapFrame(kernel, frame): void {
    mapFrame(kernel, frame);
    activate(kernel, frame);
  },

  entryOf: combinedEntry,
  setEntryOf: setCombinedEntry,
  cleanPage: launder,
  freeFrame: releaseFrame,

  freeSpace(kernel, pid): void {
    endSpace(kernel, pid);
    freeSpace(kernel, pid);
  },
  whereIs: (kernel, pid, page): PagePlace | undefined => unlessDamaged(() => whereIs(kernel, pid, page)),
};
