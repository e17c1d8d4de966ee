// These functions copy a string directly while its page is in the TLB and no watcher needs to be told. The caller
// moves the rest a byte at a time.
import type { Machine } from "./machine.ts";
import type { VirtualAddress } from "./page-table.ts";
import { PAGE_OFFSET, PAGE_SHIFT, PAGE_SIZE } from "./ram.ts";
import { FAST_READ, FAST_WRITE } from "./shortcuts.ts";

/** Reads as much as it can of the bytes before a NUL, up to `most`. That may be none. */
export function loadAtOnce(machine: Machine, address: VirtualAddress, most: number): string {
  const { mmu, ram } = machine;
  const [start, room] = [mmu.shortcuts.physical(address), roomAt(machine, address, FAST_READ)];
  const codes: number[] = [];
  for (let at = start, end = start + Math.min(room, most); at < end && ram.bytes[at] !== 0; at++)
    codes.push(ram.bytes[at]);
  mmu.countHits(codes.length);
  return String.fromCharCode(...codes);
}

/** Writes as much as it can of a string, without a NUL. Returns how many bytes that was. */
export function storeAtOnce(machine: Machine, address: VirtualAddress, text: string): number {
  const { mmu, ram } = machine;
  const start = mmu.shortcuts.physical(address);
  const count = Math.min(roomAt(machine, address, FAST_WRITE), text.length);
  for (let i = 0; i < count; i++) ram.bytes[start + i] = text.charCodeAt(i);
  ram.shadow?.clear(start, count);
  mmu.countHits(count);
  return count;
}

/** The rest of the page, if its shortcut has the flag. */
function roomAt({ mmu }: Machine, address: VirtualAddress, flag: number): number {
  return mmu.shortcuts.table[address >>> PAGE_SHIFT] & flag ? PAGE_SIZE - (address & PAGE_OFFSET) : 0;
}
