// Judges each call that frees memory against what was really allocated.

import type { Deallocator } from "../../../kernel/core/events.ts";
import { NULL, SYSERR } from "../../../kernel/include/constants.ts";
import { hex } from "../../../kernel/include/hex.ts";
import { WORD } from "../../../kernel/include/layouts.ts";
import type { Address } from "../../../kernel/include/types.ts";
import { POOL_ID_BYTES } from "../../../kernel/memory/bufpool.ts";
import { roundmb } from "../../../kernel/memory/free-list.ts";
import type { KernelDeallocator } from "../../../kernel/unix/events.ts";
import type { VirtualAddress } from "../../../machine/page-table.ts";
import { counted } from "../../base/text/wording.ts";
import type { Observation } from "../../findings/findings.ts";
import { poolCount } from "../../state/pools.ts";
import type { EventSource, LiveTarget } from "../../state/target.ts";
import { type Block, describeBlock, historyOf, nounFor } from "./block.ts";
import type { Ledger } from "./ledger.ts";
import type { ListWalks } from "./list-walks.ts";
import { judgeMallocFree } from "./malloc.ts";
import type { Reports } from "./reports.ts";

const RETURNED_BY: Readonly<Record<Block["source"], string>> = {
  getmem: "freemem",
  getstk: "freestk",
  vgetmem: "vfreemem",
  getbuf: "freebuf",
  alloc_pages: "free_pages",
  kmalloc: "kfree",
  kmem_cache_alloc: "kmem_cache_free",
  malloc: "free",
  calloc: "free",
  realloc: "free",
};

/** The block that the pointer given to the current call is for, if that is known. `reached` is the one at its address. */
type OriginOf = (address: VirtualAddress, reached: Block | undefined) => Block | undefined;

/** Call this before the ledger follows the kernel. */
export function checkFrees(
  target: LiveTarget,
  events: EventSource,
  reports: Reports,
  ledger: Ledger,
  walks: ListWalks,
  originOf: OriginOf,
): void {
  const check = (call: string, address: VirtualAddress, judge: () => Observation | undefined): void => {
    const reached = ledger.blockAt(address);
    const origin = originOf(address, reached) ?? reached;
    if (origin?.isWronglyFreed && !origin.live) return;
    let problem = judge();
    // A program that knows the heap's layout may work out a new block's address from an old one's, and free it rightly.
    if (
      origin &&
      !origin.live &&
      reached?.live &&
      (problem || (origin.start === reached.start && origin.limit === reached.limit))
    )
      problem = staleFree(call, address, origin, reached);
    if (problem) reports.add(problem);
  };
  events.listen({
    freeing: (call, address, nbytes): void => {
      // Memory that the program cut from the free list itself is in no record.
      if (walks.edited && call === "freemem" && !ledger.blockAt(address)?.live) return;
      check(call, address, () => judgeFree(ledger, call, address, nbytes));
    },
    bufferOffered: (address): void => check("freebuf", address, () => judgeFreebuf(target, ledger, address)),
    mallocFreeing: (address): void =>
      check("free", address, () => judgeMallocFree(address, ledger.blockAt(address))),
    kernelFreed: (call, address): void => check(call, address, () => undefined),
    kernelFreeRefused: (call, address, reason): void =>
      check(call, address, () => explainRefusal(ledger, call, address, reason)),
  });
}

/** The new owner will go on to use and free its block, but is not to blame. */
function staleFree(call: string, address: VirtualAddress, origin: Block, heir: Block): Observation {
  heir.isWronglyFreed = true;
  return {
    kind: "double-free",
    message: `${call} of ${hex(address)}, ${describeBlock(origin)} that has been freed already`,
    address,
    related: [...historyOf(origin), ...historyOf(heir, `the ${nounFor(heir)} that is there now`)],
    notes: [
      `its memory has been handed out again, as ${describeBlock(heir)}, which ${call} now takes from its owner`,
    ],
  };
}

function judgeFree(
  ledger: Ledger,
  call: Deallocator,
  address: VirtualAddress,
  nbytes: number,
): Observation | undefined {
  const block = ledger.blockAt(address);
  const size = roundmb(nbytes);
  const isStart = block?.live && block.start === address;

  // freestk works back from the top of the stack, so a wrong size or pointer shows as a wrong start.
  const top = isStart || size === 0 ? undefined : ledger.blockAt(address + size - 1);
  if (top?.live && top.source === "getstk" && top.limit === address + size && !top.stackOf)
    return wrongSize("freestk", top, size);
  if (top?.live && top.source !== "getstk" && top.start === address + size - WORD && size > 2 * WORD)
    return wrongCall("freestk", top.start, top);

  if (!block?.live || !isStart) return notAStart(ledger, call, address, block);
  if (block.stackOf && !block.stackOf.ended)
    return invalid(call, address, `which is ${describeBlock(block)}`, block, "kill frees a process's stack");
  const expected = block.source === "getstk" ? "freemem" : RETURNED_BY[block.source];
  if (call !== expected) return wrongCall(call, address, block);
  return address + size === block.limit ? undefined : wrongSize(call, block, nbytes);
}

function judgeFreebuf(target: LiveTarget, ledger: Ledger, address: Address): Observation | undefined {
  const block = ledger.blockAt(address);
  if (!block?.live || block.start !== address) return notAStart(ledger, "freebuf", address, block);
  if (block.source !== "getbuf") return wrongCall("freebuf", address, block);

  const id = target.ram.i32(address - POOL_ID_BYTES);
  if (id === block.pool) return undefined;
  const result =
    id < 0 || id >= poolCount(target)
      ? "freebuf returns SYSERR, and the pool loses the buffer"
      : `freebuf puts it in pool ${id}`;
  return invalid(
    "freebuf",
    address,
    `${describeBlock(block)} whose hidden pool ID has been changed to ${id}`,
    block,
    result,
  );
}

/** The buddy and slab allocators know their blocks, so they refuse every bad free themselves. */
function explainRefusal(
  ledger: Ledger,
  call: KernelDeallocator,
  address: Address,
  reason: string,
): Observation {
  const block = ledger.sharedBlockAt(address) ?? ledger.blockAt(address);
  if (!block?.live || block.start !== address) return notAStart(ledger, call, address, block);
  if (call !== RETURNED_BY[block.source]) return wrongCall(call, address, block);
  return invalid(
    call,
    address,
    `${describeBlock(block)}, but ${reason}`,
    block,
    `${call} returns SYSERR, and frees nothing`,
  );
}

function notAStart(
  ledger: Ledger,
  call: string,
  address: VirtualAddress,
  block: Block | undefined,
): Observation {
  if (address === NULL) return invalid(call, address, "which is NULL");
  if (address === SYSERR >>> 0) return invalid(call, address, "which is SYSERR: the allocation failed");
  const before = block?.allocatedAt ? undefined : ledger.blockAt(address - 1);
  if (before?.live)
    return invalid(call, address, `the end of ${describeBlock(before)}`, before, needsStart(before));
  if (!block?.allocatedAt)
    return invalid(
      call,
      address,
      "which is not in any allocated block",
      undefined,
      "variables and string literals are not freed",
    );
  if (!block.live)
    return {
      kind: "double-free",
      message: `${call} of ${hex(address)}, ${address === block.start ? "" : "inside "}${describeBlock(block)} that is already free`,
      address,
      related: historyOf(block),
      notes: [
        block.source === "getbuf"
          ? "freebuf takes the buffer's link for a pool ID: if it names a pool, two callers will get this buffer"
          : `${call} refuses it only while the memory is still free; later it would free someone else's block`,
      ],
    };

  if (block.source === "getstk" && !block.stackOf && address === block.limit - WORD)
    return wrongCall(call, address, block);
  const where = address < block.start ? "just before" : `${counted(address - block.start, "byte")} into`;
  const note = block.stackOf ? "a local variable is not freed by hand" : needsStart(block);
  return invalid(call, address, `${where} ${describeBlock(block)}`, block, note);
}

function needsStart({ source }: Block): string {
  return `${RETURNED_BY[source]} needs the address that ${source} returned`;
}

function wrongCall(call: string, address: VirtualAddress, block: Block): Observation {
  return invalid(
    call,
    address,
    `${describeBlock(block)} from ${block.source}`,
    block,
    `give it back with ${RETURNED_BY[block.source]}`,
  );
}

function wrongSize(call: string, block: Block, nbytes: number): Observation {
  const excess = roundmb(nbytes) - (block.limit - block.start);
  return {
    kind: "wrong-size-free",
    message: `${call} of ${counted(nbytes, "byte")}, but the ${nounFor(block)} at ${hex(block.start)} has ${block.size}`,
    address: block.start,
    related: historyOf(block),
    notes: [
      excess < 0
        ? `Xinu does not know a block's size, so this call leaves ${counted(-excess, "byte")} allocated`
        : `Xinu does not know a block's size: it frees ${counted(excess, "byte")} of the neighbour too, or fails if that is free`,
    ],
  };
}

function invalid(
  call: string,
  address: VirtualAddress,
  what: string,
  block?: Block,
  note?: string,
): Observation {
  return {
    kind: "invalid-free",
    message: `${call} of ${hex(address)}, ${what}`,
    address,
    related: block ? historyOf(block) : [],
    notes: note ? [note] : [],
  };
}
