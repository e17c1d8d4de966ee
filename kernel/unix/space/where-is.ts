import type { VirtualAddress } from "../../../machine/page-table.ts";
import type { Kernel } from "../../core/kernel.ts";
import { NULL } from "../../include/constants.ts";
import type { Pid } from "../../include/types.ts";
import { frameState } from "../../paging/frames.ts";
import { FR_LOADING, NONE } from "../../paging/layouts.ts";
import type { PagePlace } from "../../paging/pager.ts";
import { PAGE_ZERO } from "../constants.ts";
import { diskBlock, isBeyondFile } from "../files/inodes.ts";
import { locate } from "../objects/locate.ts";
import { objectOf, offsetAt, regionAt } from "./region.ts";
import { hasSpace } from "./space.ts";

/** Where a fault would find a page, whatever its protection. It changes nothing. */
export function whereIs(kernel: Kernel, pid: Pid, page: VirtualAddress): PagePlace | undefined {
  const region = hasSpace(kernel, pid) ? regionAt(kernel, pid, page) : NULL;
  if (region === NULL) return undefined;
  const offset = offsetAt(kernel, region, page);
  const { object, frame, type, device, block } = locate(kernel, objectOf(kernel, region), offset);
  if (isBeyondFile(kernel, object, offset)) return undefined;
  return {
    frame: frame === NONE || frameState(kernel, frame) === FR_LOADING ? NONE : frame,
    block: type === PAGE_ZERO ? NONE : diskBlock(kernel, device, block),
  };
}
