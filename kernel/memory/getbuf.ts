import { corrupt } from "../core/halt.ts";
import type { Kernel } from "../core/kernel.ts";
import { buftab } from "../include/globals.ts";
import { hex } from "../include/hex.ts";
import { bpentry } from "../include/layouts.ts";
import type { Address, Blocking, PoolId, Syserr } from "../include/types.ts";
import { wait } from "../process/semaphores.ts";
import { isbadpool, POOL_ID_BYTES } from "./bufpool.ts";

/** Takes a buffer from a pool, blocking while the pool is empty. */
export function* getbuf(kernel: Kernel, poolid: PoolId): Blocking<Address | Syserr> {
  if (isbadpool(kernel, poolid)) return kernel.refuse(`there is no pool ${poolid}`);
  const { ram } = kernel;
  const pool = buftab.at(poolid);

  yield* wait(kernel, ram.i32(pool + bpentry.bpsem));
  const buffer = ram.u32(pool + bpentry.bpnext);
  if (!ram.contains(buffer, POOL_ID_BYTES))
    corrupt(kernel, pool, `the list of pool ${poolid} is broken: it leads to ${hex(buffer)}, outside RAM`);
  ram.setU32(pool + bpentry.bpnext, ram.u32(buffer + bpentry.bpnext));

  // The link word becomes the hidden ID, so freebuf needs only the address.
  ram.setI32(buffer, poolid);
  kernel.on.bufferTaken?.(poolid, buffer + POOL_ID_BYTES);
  return buffer + POOL_ID_BYTES;
}
