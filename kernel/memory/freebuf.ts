import type { Kernel } from "../core/kernel.ts";
import { OK } from "../include/constants.ts";
import { buftab } from "../include/globals.ts";
import { hex } from "../include/hex.ts";
import { bpentry } from "../include/layouts.ts";
import type { Address, Blocking, Status } from "../include/types.ts";
import { signal } from "../process/semaphores.ts";
import { isbadpool, POOL_ID_BYTES } from "./bufpool.ts";

/** Returns a buffer to the pool that its hidden ID names. As on Xinu, nothing checks that it came from there. */
export function* freebuf(kernel: Kernel, address: Address): Blocking<Status> {
  kernel.on.bufferOffered?.(address);
  const { ram, map } = kernel;
  const buffer = address - POOL_ID_BYTES;
  if (buffer < 0 || address >= map.privateHeap)
    return kernel.refuse(`no pool has a buffer at ${hex(address)}`);
  const poolid = ram.i32(buffer);
  if (isbadpool(kernel, poolid))
    return kernel.refuse(`the word before the buffer is ${poolid}, which names no pool`);
  const pool = buftab.at(poolid);

  ram.setU32(buffer + bpentry.bpnext, ram.u32(pool + bpentry.bpnext));
  ram.setU32(pool + bpentry.bpnext, buffer);
  kernel.on.bufferReturned?.(address);
  yield* signal(kernel, ram.i32(pool + bpentry.bpsem));
  return OK;
}
