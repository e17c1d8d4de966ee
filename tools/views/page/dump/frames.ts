import { PAGE_SIZE } from "../../../../machine/ram.ts";
import type { Dump } from "../../../state/dump.ts";
import type { Frame as DumpedFrame, Inspection } from "../../../state/inspection/model.ts";
import type { Descriptor, UnixMemory } from "../../../state/inspection/unix/model.ts";
import { FOR_ALLOC_PAGES, FOR_SLAB } from "../frame-words.ts";
import { type Frame, MOST } from "../model.ts";

/** A disc has room for no more pids than this. */
const MOST_SHARERS = 2;

export function framesOf({ layout }: Dump, { paging, unix }: Inspection): Frame[] {
  const numberOf = (page: number): number => (page - (layout.paging?.privateHeap ?? 0)) / PAGE_SIZE;
  const frames = unix
    ? unix.frames.map((descriptor) => {
        const [first] = descriptor.mappings;
        const page = first ? numberOf(first.page) : descriptor.offset;
        const pid = first?.pid ?? null;
        return { ...factsOf(descriptor, pid, page), ...contentsOf(unix, descriptor, page), pid };
      })
    : (paging?.frames ?? []).map((frame) => factsOf(frame, frame.pid, numberOf(frame.page)));
  return frames.filter(({ frame }) => frame < MOST.frames);
}

function factsOf(dumped: DumpedFrame | Descriptor, pid: number | null, page: number): Frame {
  const { frame, address, use, modify, savedDirty } = dumped;
  const loading = dumped.state === "loading";
  return { kind: "frame", address, length: PAGE_SIZE, frame, loading, use, modify, savedDirty, pid, page };
}

/** What to say of a frame that is not simply one page of one process. */
function contentsOf(
  { files }: UnixMemory,
  { state, object, offset, mappings }: Descriptor,
  page: number,
): Pick<Frame, "holds" | "status"> {
  if (state === "slab") return FOR_SLAB;
  if (state === "kernel") return FOR_ALLOC_PAGES;
  const status = state === "leaving" || state === "damaged" ? state : undefined;
  const file = files.find(({ address }) => address === object);
  if (file) return { status, holds: [`page ${offset}`, file.name] };
  const pids = [...new Set(mappings.map(({ pid }) => pid))];
  if (pids.length === 0) return { status, holds: ["unmapped", ""] };
  if (pids.length === 1) return { status };
  const sharers = pids.length > MOST_SHARERS ? `${pids.length} pids` : `pids ${pids.join(", ")}`;
  return { status, holds: [`page ${page}`, sharers] };
}
