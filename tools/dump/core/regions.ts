import type { Pid } from "../../../kernel/include/types.ts";
import { PAGE_SIZE } from "../../../machine/ram.ts";
import type { Dump } from "../../state/dump.ts";
import { Reader } from "../../state/inspection/reader.ts";
import type { VmRegion } from "../../state/inspection/unix/model.ts";
import { readSpaces } from "../../state/inspection/unix/read/spaces.ts";
import { UnixReader } from "../../state/inspection/unix/reader.ts";

/**
 * The regions of a process that can be segments of a core, or undefined without --unix. A dump is most wanted
 * when something is broken, so they are read as the inspector reads them, and any that is out of place is left out.
 */
export function soundRegions(dump: Dump, pid: Pid): VmRegion[] | undefined {
  const { paging, unix } = dump.layout;
  if (!paging || !unix) return undefined;
  const space = readSpaces(new UnixReader(new Reader(dump), paging, unix)).find((each) => each.pid === pid);
  const sound: VmRegion[] = [];
  for (const region of space?.regions ?? []) {
    const { start, end } = region;
    if (start >= (sound.at(-1)?.end ?? paging.privateHeap) && (start | end) % PAGE_SIZE === 0 && start < end)
      sound.push(region);
  }
  return sound;
}
