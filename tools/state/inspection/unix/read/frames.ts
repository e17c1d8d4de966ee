// The frame table, the page queues and the swap map.
import { NULL } from "../../../../../kernel/include/constants.ts";
import {
  FR_FREE,
  FR_LOADING,
  FR_MAPPED,
  NONE,
  PTE_SAVED_DIRTY,
} from "../../../../../kernel/paging/layouts.ts";
import { FR_KERNEL, FR_LEAVING, FR_SLAB, FR_WIRED } from "../../../../../kernel/unix/layouts.ts";
import { entryBase, PTE_ACCESSED, PTE_DIRTY } from "../../../../../machine/page-table.ts";
import { PAGE_SIZE } from "../../../../../machine/ram.ts";
import type { Descriptor, Mapping, PageQueue, Slot } from "../model.ts";
import type { UnixReader } from "../reader.ts";

const STATES: Readonly<Record<number, Descriptor["state"]>> = {
  [FR_FREE]: "free",
  [FR_LOADING]: "loading",
  [FR_MAPPED]: "cached",
  [FR_LEAVING]: "leaving",
  [FR_WIRED]: "wired",
  [FR_KERNEL]: "kernel",
  [FR_SLAB]: "slab",
};

/** The descriptor of every frame, free or not. */
export function readDescriptors(reader: UnixReader, entries: readonly Mapping[]): Descriptor[] {
  const mappings = Array.from({ length: reader.frameCount }, (): Mapping[] => []);
  for (const { pid, page, entry } of entries) {
    const frame = reader.frameAt(entryBase(entry));
    if (frame !== undefined) mappings[frame].push({ pid, page, entry });
  }
  return mappings.map((found, frame) => readDescriptor(reader, frame, found));
}

function readDescriptor(reader: UnixReader, frame: number, mappings: readonly Mapping[]): Descriptor {
  const row = reader.row("pagedesc", reader.descriptorAddress(frame));
  const cached = reader.row("cached", row.addressOf("pgcached"));
  const object = cached.unsigned("cobject") || null;
  const bits = mappings.reduce((all, { entry }) => all | entry, row.unsigned("pgbits"));
  return {
    frame,
    address: reader.paging.areas.frames.address + frame * PAGE_SIZE,
    state: STATES[row.unsigned("frstate")] ?? "damaged",
    transfers: row.signed("frbusy"),
    object,
    offset: cached.unsigned("coffset"),
    owner: row.unsigned("pgowner"),
    block: object === null || row.signed("frslot") === NONE ? null : row.signed("frslot"),
    mapCount: row.unsigned("pgmapcount"),
    wiredCount: row.unsigned("pgwired"),
    mappings,
    use: (bits & PTE_ACCESSED) !== 0,
    modify: (bits & PTE_DIRTY) !== 0,
    savedDirty: (bits & PTE_SAVED_DIRTY) !== 0,
    queue: reader.layout.queues[row.unsigned("pgqueue")] ?? "damaged",
    age: row.unsigned("pgage"),
    order: row.unsigned("pghead") ? row.unsigned("pgorder") : null,
  };
}

/** Queue 0 stands for no queue, and is left out. */
export function readPageQueues(reader: UnixReader): PageQueue[] {
  const queues = reader.rows("pagequeues").map(({ address }, number) => {
    const name = reader.layout.queues[number];
    return { name, frames: reader.frameList(address, `the ${name} queue`) };
  });
  return queues.slice(1);
}

export function readSwapMap(reader: UnixReader): Slot[] {
  const { ram, layout, paging } = reader;
  const [field, stride] = [reader.offsetOf("cached", "cobject"), layout.structs.cached.size];
  const slots: Slot[] = [];
  for (let slot = 0, row = layout.areas.swapmap.address; slot < paging.swapSlots; slot++, row += stride) {
    const object = ram.u32(row + field);
    if (object !== NULL) slots.push({ slot, object, offset: reader.row("cached", row).unsigned("coffset") });
  }
  return slots;
}
