import type { Listeners } from "../../../../kernel/core/events.ts";
import { hex } from "../../../../kernel/include/hex.ts";
import { POOL_ID_BYTES } from "../../../../kernel/memory/bufpool.ts";
import { roundmb } from "../../../../kernel/memory/free-list.ts";
import { counted } from "../../../base/text/wording.ts";
import { rowOf } from "../../../state/tables.ts";
import type { LiveTarget } from "../../../state/target.ts";
import type { Recorder } from "../record/recorder.ts";

export function poolEvents(target: LiveTarget, recorder: Recorder): Listeners {
  const { blocks, pools, processes } = recorder;
  /** The hidden ID that freebuf is about to read. Once the buffer is returned, a link has taken its place. */
  let offeredTo = 0;
  return {
    pooled: (id, first, bufsiz, numbufs, stride): void => {
      const site = recorder.site();
      const length = roundmb(pools.add(id, first, numbufs, stride, site));
      blocks.add({ role: "pool", name: `pool ${id}`, address: first, length }, site);
      const caption = (): string =>
        `mkbufpool cuts that block into pool ${id}: ${counted(numbufs, "buffer")} of ${bufsiz} bytes, each after a hidden word.`;
      recorder.tell(caption, rowOf(target, "buftab", id).address, site);
    },
    bufferTaken: (id, address): void => {
      const site = recorder.site();
      const name = processes.nameOf(target.currentPid);
      pools.setTaken(address, true, site);
      const caption = (): string =>
        `getbuf gives ${name} the buffer at ${hex(address)}, and hides the pool's ID, ${id}, just before it.`;
      recorder.tell(caption, address, site);
    },
    bufferOffered: (address): void => {
      const slot = address - POOL_ID_BYTES;
      if (target.ram.contains(slot, POOL_ID_BYTES)) offeredTo = target.ram.i32(slot);
    },
    bufferReturned: (address): void => {
      const id = offeredTo;
      pools.setTaken(address, false);
      const caption = (): string =>
        `freebuf reads the hidden ID of the buffer at ${hex(address)}, links it into pool ${id}, and will signal that pool.`;
      recorder.tell(caption, address);
    },
  };
}
