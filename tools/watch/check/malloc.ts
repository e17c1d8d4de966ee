// What the checker says of the malloc family, where that differs from what it says of Xinu's allocators.
import type { Fault } from "../../../kernel/core/events.ts";
import { hex } from "../../../kernel/include/hex.ts";
import type { VirtualAddress } from "../../../machine/page-table.ts";
import { counted } from "../../base/text/wording.ts";
import type { Observation } from "../../findings/findings.ts";
import type { Heap } from "../../state/target.ts";
import { type Block, describeBlock, historyOf } from "./block.ts";

/** The library's own pointers may reach all of it, so an access there is judged only by its pointer's block. */
export const MALLOC_HEAP: Heap = {
  start: 0,
  end: 2 ** 32,
  unowned: (): string =>
    "not in any block: it may be one of malloc's own records, or memory that it will hand out",
};

export function isFromMalloc({ source }: Block): boolean {
  return source === "malloc" || source === "calloc" || source === "realloc";
}

/** `block` is the one, live or freed, at the address that free or realloc was given. */
export function judgeMallocFree(address: VirtualAddress, block: Block | undefined): Observation | undefined {
  const finding = (kind: string, what: string, note: string): Observation => ({
    kind,
    message: `free of ${hex(address)}, ${what}`,
    address,
    related: block ? historyOf(block) : [],
    notes: [note],
  });
  if (!block)
    return finding(
      "invalid-free",
      "which is not in any allocated block",
      "variables and string literals are not freed",
    );
  if (block.start !== address)
    return finding(
      "invalid-free",
      `${counted(address - block.start, "byte")} into ${describeBlock(block)}`,
      `free needs the address that ${block.source} returned`,
    );
  if (block.live) return undefined;
  return finding(
    "double-free",
    `${describeBlock(block)} that is already free`,
    "free aborts the process, as on Linux",
  );
}

/** A large block is a region of its own, so a use after its free is a page fault. `block` is the one at the address. */
export function asUseAfterFree(fault: Fault, block: Block | undefined): Observation | undefined {
  if (fault.kind !== "invalid-address" || !block || block.live || !isFromMalloc(block)) return undefined;
  const message = `${fault.message.split(",")[0]}, in ${describeBlock(block)}, which has been freed`;
  return { ...fault, kind: "use-after-free", message, related: historyOf(block) };
}
