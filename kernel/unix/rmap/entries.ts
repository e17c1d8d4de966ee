// One process's table entries. They are only a cache of what its regions and their objects say, so any can be
// removed, and a fault will put it back. An entry with a frame in it is a mapping, even if PROT_NONE has made it
// not present.
import { entryBase, PTE_ACCESSED, PTE_DIRTY, type VirtualAddress } from "../../../machine/page-table.ts";
import type { Kernel } from "../../core/kernel.ts";
import type { Pid } from "../../include/types.ts";
import { addressOf, frameAt } from "../../paging/frames.ts";
import { NONE } from "../../paging/layouts.ts";
import { directoryOf, getEntry, holdTable, pagesWithEntries, setEntry } from "../../paging/page-tables.ts";
import { addBits, descriptorOf } from "../frame-descriptor.ts";
import { PTE_SEEN, PTE_WIRED, pagedesc, vmspace } from "../layouts.ts";
import { countWired, forgetCost } from "../reclaim/queues.ts";
import { spaceEnd, spaceOf } from "../space/space.ts";

/** What the MMU notes in an entry. */
export const MMU_BITS = PTE_ACCESSED | PTE_DIRTY;

export function entryAt(kernel: Kernel, pid: Pid, page: VirtualAddress): number {
  return getEntry(kernel, directoryOf(kernel, pid), page);
}

/** The frame that an entry maps, or NONE. */
export function frameIn(kernel: Kernel, entry: number): number {
  return entryBase(entry) === 0 ? NONE : frameAt(kernel, entryBase(entry));
}

/** The pages of a process, or of a range of it, whose entries are not 0. */
export function pagesOf(
  kernel: Kernel,
  pid: Pid,
  start = kernel.map.privateHeap,
  end = spaceEnd(kernel, pid),
): Iterable<VirtualAddress> {
  return pagesWithEntries(kernel, directoryOf(kernel, pid), start, end);
}

/** Maps a frame, in place of whichever the page had. */
export function mapPage(kernel: Kernel, pid: Pid, page: VirtualAddress, frame: number, bits: number): void {
  const directory = directoryOf(kernel, pid);
  holdTable(kernel, directory, page, +1);
  const old = entryAt(kernel, pid, page);
  const entry = addressOf(kernel, frame) | bits | seenBit(old);
  setEntry(kernel, directory, page, entry);
  countMapping(kernel, pid, entry, +1);
  if (frameIn(kernel, old) !== NONE) countMapping(kernel, pid, old, -1);
  holdTable(kernel, directory, page, -1);
}

/** Removes a mapping, if the page has one. It stays in the process's working set. */
export function unmapPage(kernel: Kernel, pid: Pid, page: VirtualAddress): void {
  const old = entryAt(kernel, pid, page);
  if (frameIn(kernel, old) === NONE) return;
  setEntry(kernel, directoryOf(kernel, pid), page, seenBit(old));
  countMapping(kernel, pid, old, -1);
}

/** Clears some of an entry's bits. What the MMU had noted in them is not lost, but moves to the descriptor. */
export function clearBits(kernel: Kernel, pid: Pid, page: VirtualAddress, bits: number): void {
  const old = entryAt(kernel, pid, page);
  if ((old & bits) === 0) return;
  setEntry(kernel, directoryOf(kernel, pid), page, (old | seenBit(old)) & ~bits);
  if (old & bits & MMU_BITS) addBits(kernel, frameIn(kernel, old), old & bits & MMU_BITS);
  if (old & bits & PTE_WIRED) countWired(kernel, frameIn(kernel, old), -1);
}

/** The page has an entry already. */
export function setBits(kernel: Kernel, pid: Pid, page: VirtualAddress, bits: number): void {
  setEntry(kernel, directoryOf(kernel, pid), page, entryAt(kernel, pid, page) | bits);
}

function seenBit(entry: number): number {
  return entry & (PTE_ACCESSED | PTE_SEEN) ? PTE_SEEN : 0;
}

/** Accounts for a mapping that has come or gone. */
function countMapping(kernel: Kernel, pid: Pid, entry: number, change: number): void {
  const { ram } = kernel;
  const frame = frameIn(kernel, entry);
  addBits(kernel, frame, entry & MMU_BITS);
  ram.add(spaceOf(kernel, pid) + vmspace.spresident, change);
  if (entry & PTE_WIRED) countWired(kernel, frame, change);
  if (ram.add(descriptorOf(kernel, frame) + pagedesc.pgmapcount, change) === 0) forgetCost(kernel, frame);
}
