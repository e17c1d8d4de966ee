// Works out, from a replacement's arguments and result, the events that the kernel's own call would announce.
import type { Ram } from "../../machine/ram.ts";
import type { Kernel } from "../core/kernel.ts";
import type { ReplaceableCall } from "../include/abi.ts";
import { BP_MAXN, NULL } from "../include/constants.ts";
import { buftab, maxheap, minheap } from "../include/globals.ts";
import { bpentry, WORD } from "../include/layouts.ts";
import type { Address, PoolId } from "../include/types.ts";
import { POOL_ID_BYTES, roundbuf } from "../memory/bufpool.ts";
import { roundmb } from "../memory/free-list.ts";
import { stackBottom } from "../memory/getstk.ts";

export function isFree(name: ReplaceableCall): boolean {
  return name === "freemem" || name === "freebuf";
}

export function announceOffer(
  { on }: Pick<Kernel, "on">,
  name: ReplaceableCall,
  args: readonly number[],
): void {
  if (name === "freemem") on.freeing?.(name, args[0], args[1]);
  if (name === "freebuf") on.bufferOffered?.(args[0]);
}

/** For a call that has not failed. A result that could not be right is not announced. */
export function announceResult(
  kernel: Kernel,
  name: ReplaceableCall,
  [first, second]: readonly number[],
  result: number,
): void {
  const { on } = kernel;
  if (name === "getbuf") on.bufferTaken?.(first, result);
  else if (name === "freebuf") on.bufferReturned?.(first);
  else if (name === "mkbufpool") announcePool(kernel, result, first, second);
  else if (name === "freemem") {
    // It may have ignored the size, and taken that from a header of its own.
    if (isInHeap(kernel, first, 1)) on.freed?.(name, first, second);
  } else {
    const block = name === "getstk" ? stackBottom(result, first) : result;
    if (isInHeap(kernel, block, first)) on.allocated?.(name, block, first);
  }
}

function isInHeap({ ram }: Kernel, block: Address, nbytes: number): boolean {
  const size = roundmb(nbytes);
  return size > 0 && block >= ram.u32(minheap) && block + size - 1 <= ram.u32(maxheap);
}

/** Where a new pool lies, going by its list: it may link the buffers in any order, and space them more widely. */
export function measurePool(
  ram: Ram,
  head: Address,
  bufsiz: number,
  numbufs: number,
  least = POOL_ID_BYTES + roundbuf(bufsiz),
): { first: Address; stride: number } | undefined {
  if (bufsiz < 1 || numbufs < 1 || numbufs > BP_MAXN) return undefined;
  const links: Address[] = [];
  for (
    let link = head;
    link !== NULL && ram.contains(link, WORD) && links.length < numbufs;
    link = ram.u32(link)
  )
    links.push(link);
  const [first, second = first] = links.sort((a, b) => a - b);
  const stride = links.length === numbufs ? Math.max(second - first, least) : least;
  return first !== undefined && ram.contains(first, numbufs * stride) ? { first, stride } : undefined;
}

function announcePool(kernel: Kernel, poolid: PoolId, bufsiz: number, numbufs: number): void {
  if (!buftab.has(poolid)) return;
  const pool = measurePool(kernel.ram, kernel.ram.u32(buftab.at(poolid) + bpentry.bpnext), bufsiz, numbufs);
  if (!pool) return;
  // Today's Xinu has no such field, so its mkbufpool does not set it. A dump needs it to find the buffers.
  const bpsize = buftab.at(poolid) + bpentry.bpsize;
  if (kernel.ram.u32(bpsize) === 0) kernel.ram.setU32(bpsize, pool.stride - POOL_ID_BYTES);
  kernel.on.pooled?.(poolid, pool.first, bufsiz, numbufs, pool.stride);
}
