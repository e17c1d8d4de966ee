import type { Listeners } from "../../../../kernel/core/events.ts";
import { hex } from "../../../../kernel/include/hex.ts";
import { roundmb } from "../../../../kernel/memory/free-list.ts";
import { counted } from "../../../base/text/wording.ts";
import type { Extent } from "../model.ts";
import type { Recorder } from "../record/recorder.ts";

export function heapEvents(recorder: Recorder): Listeners {
  const { blocks, freeList, processes } = recorder;
  const tell = (sentence: string): void => recorder.tell(() => sentence);
  /** The process whose stack is about to be freed. */
  let ended: string | undefined;
  return {
    allocated: (call, address, nbytes): void => {
      const site = recorder.site();
      const size = roundmb(nbytes);
      if (call !== "vgetmem")
        blocks.add({ role: call === "getstk" ? "stack" : call, name: call, address, length: size }, site);
      recorder.refresh();
      const rest = freeList.blockAt(call === "getstk" ? address - 1 : address + size);
      const known = call !== "vgetmem" && (rest !== undefined || freeList.cut === undefined);
      const caption = (): string =>
        `${call}(${nbytes}) takes ${counted(size, "byte")} at ${hex(address)}${known ? splitting(call, rest) : ""}.`;
      recorder.add({ caption, site, focus: address });
    },
    ending: (pid): void => {
      ended = processes.nameOf(pid);
    },
    refused: (): void => {
      ended = undefined;
    },
    freed: (call, address, nbytes): void => {
      const size = roundmb(nbytes);
      if (call === "freemem") blocks.remove(address, size);
      recorder.refresh();
      const joined = call === "freemem" ? freeList.blockAt(address) : undefined;
      const owner = ended;
      ended = undefined;
      const caption = (): string =>
        `${owner ? `${owner} ends, and its stack` : call} gives back ${counted(size, "byte")} at ${hex(address)}${joined ? coalescing(address, size, joined) : ""}.`;
      recorder.add({ caption, site: recorder.site(), focus: address });
    },
    kernelAllocated: (call, address, nbytes): void =>
      tell(`${call} takes ${counted(nbytes, "byte")} at ${hex(address)}, among the frames.`),
    kernelFreed: (call, address): void => tell(`${call} gives back the block at ${hex(address)}.`),
    remapped: (call, start, end): void =>
      tell(
        `${call} ${call === "mmap" ? "adds" : "removes"} a region of ${counted(end - start, "byte")} at ${hex(start)}.`,
      ),
  };
}

function splitting(call: string, rest: Extent | undefined): string {
  if (!rest) return ": an exact fit, so the whole free block leaves the list";
  const which = call === "getstk" ? "the top off the last" : "the first";
  return `, splitting ${which} free block that fits and leaving ${counted(rest.length, "byte")}`;
}

function coalescing(address: number, size: number, joined: Extent): string {
  const below = joined.address < address;
  const above = joined.address + joined.length > address + size;
  if (!below && !above) return ", which touch no free block and so become a new one";
  const which = below && above ? "blocks on both sides" : `block ${below ? "below" : "above"}`;
  return `, which coalesce with the free ${which} into ${counted(joined.length, "byte")}`;
}
