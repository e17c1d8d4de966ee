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
  let offeredTo = 0;
  return {
    pooled: (id, first, bufsiz, numbufs): void => {
      const site = recorder.site();
      blocks.add("pool", `pool ${id}`, first, roundmb(pools.add(id, first, numbufs, site)), site);
      recorder.refresh();
      const caption = (): string =>
        `mkbufpool cuts that block into pool ${id}: ${counted(numbufs, "buffer")} of ${bufsiz} bytes, each after a hidden word.`;
      recorder.add({ caption, site, focus: rowOf(target, "buftab", id).address });
    },
    bufferTaken: (id, address): void => {
      const site = recorder.site();
      const name = processes.nameOf(target.currentPid);
      pools.setTaken(address, true, site);
      recorder.refresh();
      const caption = (): string =>
        `getbuf gives ${name} the buffer at ${hex(address)}, and hides the pool's ID, ${id}, just before it.`;
      recorder.add({ caption, site, focus: address });
    },
    bufferOffered: (address): void => {
      const slot = address - POOL_ID_BYTES;
      if (target.ram.contains(slot, POOL_ID_BYTES)) offeredTo = target.ram.i32(slot);
    },
    bufferReturned: (address): void => {
      const id = offeredTo;
      pools.setTaken(address, false);
      recorder.refresh();
      const caption = (): string =>
        `freebuf reads the hidden ID of the buffer at ${hex(address)}, links it into pool ${id}, and will signal that pool.`;
      recorder.add({ caption, site: recorder.site(), focus: address });
    },
  };
}
