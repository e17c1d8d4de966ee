// Doubly linked lists whose links lie within their members, as Linux's list_head does.
import type { Ram } from "../../machine/ram.ts";
import { Damage } from "../core/halt.ts";
import type { Kernel } from "../core/kernel.ts";
import { NULL } from "../include/constants.ts";
import { hex } from "../include/hex.ts";
import type { Address } from "../include/types.ts";
import { link, listhead } from "./layouts.ts";

/** No sound list or chain is longer: this is more than there can be swap slots. */
export const LONGEST = 1 << 21;

export function initList(ram: Ram, head: Address): void {
  ram.setU32(head + listhead.next, head);
  ram.setU32(head + listhead.prev, head);
  ram.setU32(head + listhead.count, 0);
}

export function lengthOf(ram: Ram, head: Address): number {
  return ram.u32(head + listhead.count);
}

/** The first link, or NULL. */
export function first(ram: Ram, head: Address): Address {
  return lengthOf(ram, head) === 0 ? NULL : ram.u32(head + listhead.next);
}

/** Adds a link just before `next`, which by default is at the end. */
export function insert(ram: Ram, head: Address, added: Address, next = head): void {
  const prev = ram.u32(next + link.prev);
  ram.setU32(added + link.next, next);
  ram.setU32(added + link.prev, prev);
  ram.setU32(prev + link.next, added);
  ram.setU32(next + link.prev, added);
  ram.add(head + listhead.count, +1);
}

export function remove(ram: Ram, head: Address, removed: Address): void {
  const [next, prev] = [ram.u32(removed + link.next), ram.u32(removed + link.prev)];
  ram.setU32(prev + link.next, next);
  ram.setU32(next + link.prev, prev);
  ram.add(head + listhead.count, -1);
}

/** The structs on a list, or the first `most`, whose links are `offset` bytes into them. */
export function members(kernel: Kernel, head: Address, offset: number, most = LONGEST): Address[] {
  const found: Address[] = [];
  if (most > 0) search(kernel, head, (at) => found.push(at - offset) >= most);
  return found;
}

/** The first link that matches, going forwards or backwards, or NULL. Each must link back, so none comes twice. */
export function search(
  kernel: Kernel,
  head: Address,
  matches: (at: Address) => boolean,
  backwards = false,
): Address {
  const { ram } = kernel;
  const [onward, back] = backwards ? [link.prev, link.next] : [link.next, link.prev];
  for (let at = head; ; ) {
    const next = ram.u32(at + onward);
    if (!ram.contains(next, link.size) || ram.u32(next + back) !== at) broken(at);
    if (next === head) return NULL;
    if (matches(next)) return next;
    at = next;
  }
}

export function broken(at: Address): never {
  throw new Damage(at, `a structure of the virtual memory system is broken at ${hex(at)}`);
}
