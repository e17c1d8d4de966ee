// A replacement policy that is a C function of the program's, and works on the real page-table entries.
import { PTE_ACCESSED, PTE_DIRTY } from "../../machine/page-table.ts";
import { halt } from "../core/halt.ts";
import type { Kernel } from "../core/kernel.ts";
import { OWN_POLICY_FUNCTION } from "../include/abi.ts";
import { NULL } from "../include/constants.ts";
import { WORD } from "../include/layouts.ts";
import type { Address } from "../include/types.ts";
import { ownerOf, pageOf } from "../paging/frames.ts";
import { PTE_SAVED_DIRTY, vment } from "../paging/layouts.ts";
import type { LiveFrames } from "../paging/live-frames.ts";
import { directoryOf, findEntry } from "../paging/page-tables.ts";
import { isDirty } from "../paging/pageout.ts";
import { isEvictable, ticketOf } from "../paging/pins.ts";
import type { NamedPolicy } from "../paging/policies/policy.ts";
import { getpid } from "../process/proctab.ts";
import { upcall } from "../programs/upcall.ts";

/** Its number for srpolicy, clear of all of ours. */
const C_POLICY = 101;
/** The three bits of pt_avail. */
const PTE_SPARE = 7 * PTE_SAVED_DIRTY;
const MAY_CHANGE = PTE_ACCESSED | PTE_DIRTY | PTE_SPARE;

export function cPolicy(entry: Address): NamedPolicy {
  let isChoosing = false;
  return {
    name: OWN_POLICY_FUNCTION,
    id: C_POLICY,
    hasHand: false,
    victim(frames): number {
      const { kernel } = frames as LiveFrames;
      if (isChoosing) fail(kernel, "touched a page that is not in memory, while a frame was being chosen");
      isChoosing = true;
      const victim = chooseVictim(kernel, entry);
      isChoosing = false;
      return victim;
    },
  };
}

function chooseVictim(kernel: Kernel, entry: Address): number {
  const { ram, map } = kernel;
  // A pt_t is the low half of a PAE entry, so one function serves both formats.
  const entries = Array.from({ length: map.frametab.length }, (_, frame) =>
    isEvictable(kernel, frame)
      ? findEntry(kernel, directoryOf(kernel, ownerOf(kernel, frame)), pageOf(kernel, frame))
      : NULL,
  );
  // The array goes in the words that the kernel keeps for its policy.
  const array = map.policyState.base;
  if (Math.max(map.policyState.end, map.pageTables.items.end) > map.privateHeap)
    fail(kernel, "cannot reach the page tables, which lie above the memory that C sees: lower --frames");
  for (const [frame, address] of entries.entries()) ram.setU32(array + frame * WORD, address);
  const before = entries.map((address) => ram.i32(address));

  const victim = callAtOnce(kernel, entry, [array, entries.length]);
  for (const [frame, address] of entries.entries())
    if (address !== NULL && ram.i32(address) !== before[frame])
      accept(kernel, frame, before[frame], ram.i32(address));
  if (!map.frametab.has(victim))
    fail(kernel, `returned ${victim}, and the frames are 0 to ${entries.length - 1}`);
  if (entries[victim] === NULL)
    fail(kernel, `returned frame ${victim}, which cannot be taken: entries[${victim}] is NULL`);
  return victim;
}

/** A frame may be needed where no one can block, so the function must run to its end. */
function callAtOnce(kernel: Kernel, entry: Address, args: readonly number[]): number {
  const pid = getpid(kernel);
  // The call's own stores would return the ticket that pins the faulting instruction's pages.
  const ticket = ticketOf(kernel, pid);
  const { done, value } = upcall(kernel, entry, args, { interrupts: false }).next();
  if (!done)
    halt(kernel, "panic", {
      kind: "bad-policy",
      message: `${OWN_POLICY_FUNCTION} did not return: it must not block, or let another process run`,
      pid,
    });
  kernel.ram.setU32(kernel.map.vmtab.at(pid) + vment.vticket, ticket);
  return value;
}

/** Judges a change to an entry, and drops the TLB's copy of the old one. */
function accept(kernel: Kernel, frame: number, before: number, after: number): void {
  if ((before ^ after) & ~MAY_CHANGE)
    fail(kernel, `changed a field of entries[${frame}] other than pt_acc, pt_dirty and pt_avail`);
  if (before & ~after & PTE_ACCESSED) kernel.on.spared?.(frame, "use");
  if (before & ~after & PTE_DIRTY) kernel.on.spared?.(frame, "modify");
  kernel.machine.mmu.invalidate(directoryOf(kernel, ownerOf(kernel, frame)), pageOf(kernel, frame));
  if (!isDirty(before) || isDirty(after)) return;
  const cleared = before & PTE_DIRTY ? "pt_dirty without saving it" : "PT_SAVED_DIRTY";
  const message = `${OWN_POLICY_FUNCTION} cleared ${cleared} in entries[${frame}], so the page's changes will be lost`;
  const notes = ["whenever you clear pt_dirty, set PT_SAVED_DIRTY in pt_avail, and leave it set"];
  kernel.on.fault?.({ kind: "bad-policy", message, notes }, false);
}

function fail(kernel: Kernel, what: string): never {
  halt(kernel, "panic", { kind: "bad-policy", message: `${OWN_POLICY_FUNCTION} ${what}` });
}
