// Doubly linked lists whose links lie within their members, as Linux's list_head does.
import type { Ram } from "../../machine/ram.ts";
import { NULL } from "../constants.ts";
import { corrupt } from "../halt.ts";
import { hex } from "../hex.ts";
import type { Kernel } from "../kernel.ts";
import type { Address } from "../types.ts";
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
  const { ram } = kernel;
  const found: Address[] = [];
  for (let at = head; found.length < most; ) {
    const next = ram.u32(at + link.next);
    if (!ram.contains(next, link.size) || ram.u32(next + link.prev) !== at) broken(kernel, at);
    if (next === head) break;
    found.push(next - offset);
    at = next;
  }
  return found;
}

export function broken(kernel: Kernel, at: Address): never {
  corrupt(kernel, at, `a structure of the virtual memory system is broken at ${hex(at)}`);
}
