// Accesses outside the heaps: through NULL or SYSERR, into code, or into memory that is the kernel's alone.
import { OWN_POLICY_FUNCTION } from "../../kernel/abi.ts";
import { SYSERR } from "../../kernel/constants.ts";
import { observe } from "../../kernel/events.ts";
import { GLOBALS_START, KERNEL_VARIABLES } from "../../kernel/globals.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import { isTaken } from "../../kernel/paging/bitmap.ts";
import { getpid } from "../../kernel/process/proctab.ts";
import type { Address } from "../../kernel/types.ts";
import { PAGE_SHIFT } from "../../machine/ram.ts";
import type { Locator } from "../live/locator.ts";
import type { Observation, RelatedSite } from "../report/findings.ts";
import type { Code } from "../run/program.ts";
import { counted } from "../text/wording.ts";
import { type Access, describeAccess } from "./access.ts";
import { holdsPage, isAmongFrames } from "./frames.ts";

const VISIBLE_END = Math.max(...KERNEL_VARIABLES.map(({ address, size }) => address + size));
const RETURN_POINTERS = new Set([
  "getmem",
  "getstk",
  "getbuf",
  "vgetmem",
  "mmap",
  "alloc_pages",
  "kmalloc",
  "kmem_cache_alloc",
]);

export function isKernelVariable(address: Address): boolean {
  return address >= GLOBALS_START && address < VISIBLE_END;
}

export class StrayAccesses {
  /** By pid: the last call that failed to give it memory, if none has succeeded since. */
  private readonly failures: (RelatedSite | undefined)[] = [];

  constructor(
    private readonly kernel: Kernel,
    locator: Locator,
    private readonly code: Code | undefined,
  ) {
    let reason = "";
    observe(kernel.on, {
      refused: (given): void => {
        reason = given;
      },
      returned: (name, result): void => {
        const pid = getpid(kernel);
        if ((result !== SYSERR && !this.failures[pid]) || !RETURN_POINTERS.has(name)) return;
        this.failures[pid] =
          result === SYSERR
            ? { message: `${reason}, so ${name} returned SYSERR`, site: locator.site() }
            : undefined;
      },
      forked: (parent, child): void => {
        this.failures[child] = this.failures[parent];
      },
      ending: (pid): void => {
        this.failures[pid] = undefined;
      },
    });
  }

  /** Paging exercises look at page tables, and at frames by their physical addresses. */
  allows({ address, write }: Access): boolean {
    const { frames, pageTables, policyState } = this.kernel.map;
    const hasOwnPolicy = this.kernel.image.symbol(OWN_POLICY_FUNCTION) !== undefined;
    if (hasOwnPolicy && address >= policyState.base && address < policyState.end) return true;
    // Where a course's tables and stores are in this memory, its tests may look anywhere in it.
    if (this.kernel.profile.tablesInFrames) return address >= frames.items.base;
    if (address >= pageTables.items.base) return address < pageTables.items.end;
    if (isAmongFrames(this.kernel, address)) return !write && holdsPage(this.kernel, address);
    const frame = (address - frames.items.base) >> PAGE_SHIFT;
    return !write && frame >= 0 && isTaken(this.kernel.ram, frames.taken, frame);
  }

  /** The failed call that a SYSERR pointer most likely came from. */
  failedCall(): RelatedSite[] {
    const failure = this.failures[getpid(this.kernel)];
    return failure ? [failure] : [];
  }

  describe(access: Access): Observation {
    const { address } = access;
    const finding = (what: string, note: string, related: RelatedSite[] = []): Observation => ({
      kind: "invalid-address",
      message: `${describeAccess(access)}, ${what}`,
      address,
      related,
      notes: [note],
    });

    // SYSERR is -1, so an offset from it wraps round to just above 0, one short of being aligned.
    if (address < GLOBALS_START && (address + 1) % access.size === 0 && this.failedCall().length > 0)
      return finding(
        `${counted(address + 1, "byte")} past a SYSERR pointer`,
        "a failed call returns SYSERR, not NULL",
        this.failedCall(),
      );
    if (address < GLOBALS_START)
      return finding(
        address === 0 ? "through a NULL pointer" : `${counted(address, "byte")} past a NULL pointer`,
        "address 0 is ordinary memory on Xinu, so nothing would stop the program there",
      );
    if (this.code && address >= this.code.start && address < this.code.end) {
      const name = this.code.symbolizer.functionAt(address)?.name;
      const what = name
        ? `which is in the code of ${name}`
        : "which is a string literal or another constant, kept with the code";
      return finding(what, "Xinu does not protect its code, so the write succeeds");
    }
    const what =
      address >= this.kernel.map.heapEnd
        ? "which is above the heap, among the frames"
        : "which is not part of the program or the heap";
    return finding(what, "the pointer is wild, or was never given a value");
  }
}
