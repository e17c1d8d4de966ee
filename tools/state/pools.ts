// The one reader of the buffer pools. A slot is a buffer with the word before it, which is its link while it is free.

import { NULL, SYSERR } from "../../kernel/include/constants.ts";
import type { Address, PoolId, SemaphoreId } from "../../kernel/include/types.ts";
import { POOL_ID_BYTES } from "../../kernel/memory/bufpool.ts";
import { roundUp } from "../../kernel/memory/memory-map.ts";
import { measurePool } from "../../kernel/own-code/announce.ts";
import { familyOf } from "./families.ts";
import { lengthOf, rowOf, scalarOf } from "./tables.ts";
import type { Tables } from "./target.ts";

export function poolCount(target: Tables): number {
  return Math.min(scalarOf(target, "nbpools") ?? 0, lengthOf(target.layout, "buftab"));
}

/** The pool whose buffers a semaphore counts, if any. */
export function poolCountedBy(target: Tables, sem: SemaphoreId | null): PoolId | undefined {
  for (let pool = 0; pool < poolCount(target); pool++)
    if (rowOf(target, "buftab", pool).signed("bpsem") === sem) return pool;
  return undefined;
}

interface PoolList {
  /** The slots on the list, as far as it can be followed. */
  readonly free: ReadonlySet<Address>;
  /** The link that ended the walk: where it lies, where it leads, and why. With no `flaw`, it closes a circle. */
  readonly badLink?: { readonly from: Address; readonly to: Address; readonly flaw?: string };
}

/** `flawOf` says why an address is not one of the pool's free slots. It must refuse any that is outside RAM. */
export function readPoolList(
  target: Tables,
  id: PoolId,
  flawOf: (slot: Address) => string | undefined,
): PoolList {
  const { ram } = target;
  const free = new Set<Address>();
  for (
    let from = rowOf(target, "buftab", id).addressOf("bpnext");
    ram.u32(from) !== NULL;
    from = ram.u32(from)
  ) {
    const to = ram.u32(from);
    const flaw = flawOf(to);
    if (flaw !== undefined || free.has(to)) return { free, badLink: { from, to, flaw } };
    free.add(to);
  }
  return { free };
}

/** Where the buffers of a pool lie that has just been made, so that all of them are on its list. */
export function measureNewPool(
  target: Tables,
  id: PoolId,
  bufsiz: number,
  numbufs: number,
): ReturnType<typeof measurePool> {
  const least = POOL_ID_BYTES + roundUp(bufsiz, familyOf(target.layout).bufferAlignment);
  return measurePool(target.ram, rowOf(target, "buftab", id).unsigned("bpnext"), bufsiz, numbufs, least);
}

/** CSC501's kernel makes a pool for its monitor before it has any semaphores, and does not notice that it got none. */
export function predatesSemaphores(target: Tables, id: PoolId): boolean {
  return target.layout.family === "classic" && rowOf(target, "buftab", id).signed("bpsem") === SYSERR;
}
