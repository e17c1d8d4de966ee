// The one reader of the ports.

import { NULL, PT_ALLOC } from "../../kernel/include/constants.ts";
import { ptentry, ptnode } from "../../kernel/include/layouts.ts";
import type { Address, PortId, SemaphoreId } from "../../kernel/include/types.ts";
import type { Range } from "./ranges.ts";
import { scalarOf } from "./tables.ts";
import type { Tables } from "./target.ts";

export interface PortEntry {
  readonly id: PortId;
  /** That of its row in porttab. */
  readonly address: Address;
  /** How many messages it can hold. */
  readonly capacity: number;
  readonly senderSemaphore: SemaphoreId;
  readonly receiverSemaphore: SemaphoreId;
}

/** Those in use. A kernel whose layout has no `porttab` has none. */
export function livePorts({ ram, layout }: Tables): PortEntry[] {
  const { address: base = 0, size = 0 } = layout.variables.porttab ?? {};
  const rows = Array.from({ length: Math.floor(size / ptentry.size) }, (_, id) => base + id * ptentry.size);
  return rows
    .map((address, id) => ({
      id,
      address,
      capacity: ram.u16(address + ptentry.ptmaxcnt),
      senderSemaphore: ram.i32(address + ptentry.ptssem),
      receiverSemaphore: ram.i32(address + ptentry.ptrsem),
    }))
    .filter(({ address }) => ram.u16(address + ptentry.ptstate) === PT_ALLOC);
}

/** The getmem block in which ptinit made the nodes. */
export function nodeBlock(target: Tables): Range {
  const [address, count] = ["ptnodes", "nptnodes"].map((name) => (scalarOf(target, name) ?? 0) >>> 0);
  return { address, length: count * ptnode.size };
}

interface PortList {
  /** Oldest first, as far as the list can be followed. */
  readonly messages: readonly number[];
  /** The link that ended the walk, if it leads to no node or closes a circle. */
  readonly badLink?: { readonly from: Address; readonly to: Address };
}

export function readPortList(target: Tables, port: PortEntry): PortList {
  const { ram } = target;
  const block = nodeBlock(target);
  const seen = new Set<Address>();
  const messages: number[] = [];
  for (
    let from = port.address + ptentry.pthead;
    ram.u32(from) !== NULL;
    from = ram.u32(from) + ptnode.ptnext
  ) {
    const to = ram.u32(from);
    const offset = to - block.address;
    const isNode = offset >= 0 && offset < block.length && offset % ptnode.size === 0;
    if (!isNode || !ram.contains(to, ptnode.size) || seen.has(to)) return { messages, badLink: { from, to } };
    seen.add(to);
    messages.push(ram.u32(to + ptnode.ptmsg));
  }
  return { messages };
}

/** What a process that waits on a semaphore is doing, if that belongs to a port. */
export function portWait(target: Tables, sem: SemaphoreId): string | undefined {
  for (const { id, senderSemaphore, receiverSemaphore } of livePorts(target)) {
    if (sem === senderSemaphore) return `waits for room in the full port ${id}`;
    if (sem === receiverSemaphore) return `waits for a message from the empty port ${id}`;
  }
  return undefined;
}
