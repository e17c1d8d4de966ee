import type { Kernel } from "../core/kernel.ts";
import { BP_MAXB, BP_MAXN, BP_MINB, NBPOOLS, NULL, SYSERR } from "../include/constants.ts";
import { buftab, nbpools } from "../include/globals.ts";
import { bpentry } from "../include/layouts.ts";
import type { Blocking, PoolId, Syserr } from "../include/types.ts";
import { semcreate } from "../process/semaphores.ts";
import { POOL_ID_BYTES, roundbuf } from "./bufpool.ts";
import { callFreemem, callGetmem } from "./replaceable.ts";

/** Makes a pool of `numbufs` buffers. It takes all its memory now, and never gives it back. */
export function* mkbufpool(kernel: Kernel, bufsiz: number, numbufs: number): Blocking<PoolId | Syserr> {
  const { ram } = kernel;
  if (bufsiz < BP_MINB || bufsiz > BP_MAXB)
    return kernel.refuse(`a buffer has ${BP_MINB} to ${BP_MAXB} bytes, not ${bufsiz}`);
  if (numbufs < 1 || numbufs > BP_MAXN)
    return kernel.refuse(`a pool has 1 to ${BP_MAXN} buffers, not ${numbufs}`);
  if (!buftab.has(ram.i32(nbpools))) return kernel.refuse(`all ${NBPOOLS} pools are in use`);

  const size = roundbuf(bufsiz);
  const stride = POOL_ID_BYTES + size;
  const first = yield* callGetmem(kernel, numbufs * stride);
  if (first === SYSERR) return SYSERR;

  const poolid = ram.i32(nbpools);
  const pool = buftab.at(poolid);
  const sem = semcreate(kernel, numbufs);
  ram.setU32(pool + bpentry.bpnext, first);
  ram.setI32(pool + bpentry.bpsem, sem);
  ram.setU32(pool + bpentry.bpsize, size);
  if (sem === SYSERR) {
    yield* callFreemem(kernel, first, numbufs * stride);
    return SYSERR;
  }

  const last = first + (numbufs - 1) * stride;
  for (let buffer = first; buffer < last; buffer += stride)
    ram.setU32(buffer + bpentry.bpnext, buffer + stride);
  ram.setU32(last + bpentry.bpnext, NULL);
  ram.add(nbpools, 1);
  kernel.on.pooled?.(poolid, first, bufsiz, numbufs, stride);
  return poolid;
}
