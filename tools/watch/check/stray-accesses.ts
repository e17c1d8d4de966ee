// Accesses outside the heaps: through NULL or SYSERR, into code, or into memory that is the kernel's alone.

import { SYSERR } from "../../../kernel/include/constants.ts";
import { WORD } from "../../../kernel/include/layouts.ts";
import type { Address } from "../../../kernel/include/types.ts";
import { NEAR_NULL } from "../../../kernel/paging/diagnostics.ts";
import { counted } from "../../base/text/wording.ts";
import type { Observation, RelatedSite } from "../../findings/findings.ts";
import { SOURCES } from "../../state/dump.ts";
import type { Layout } from "../../state/layout.ts";
import type { LiveTarget } from "../../state/target.ts";
import { type Access, describeAccess } from "./access.ts";

const RETURN_POINTERS = new Set<string>([...SOURCES, "mmap"]);

export function isKernelVariable({ variables }: Layout, address: Address): boolean {
  for (const name in variables) {
    const { address: start = 0, size = 0 } = variables[name] ?? {};
    if (address >= start && address < start + size) return true;
  }
  return false;
}

export class StrayAccesses {
  /** By pid: the last call that failed to give it memory, if none has succeeded since. */
  private readonly failures: (RelatedSite | undefined)[] = [];

  constructor(private readonly target: LiveTarget) {
    let reason = "";
    target.listen({
      refused: (given): void => {
        reason = given;
      },
      returned: (name, result): void => {
        const pid = target.currentPid;
        if ((result !== SYSERR && !this.failures[pid]) || !RETURN_POINTERS.has(name)) return;
        this.failures[pid] =
          result === SYSERR
            ? { message: `${reason}, so ${name} returned SYSERR`, site: target.site() }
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

  /** The failed call that a SYSERR pointer most likely came from. */
  failedCall(): RelatedSite[] {
    const failure = this.failures[this.target.currentPid];
    return failure ? [failure] : [];
  }

  describe(access: Access): Observation {
    const { address } = access;
    const { code, memory } = this.target;
    const finding = (what: string, note: string, related: RelatedSite[] = []): Observation => ({
      kind: "invalid-address",
      message: `${describeAccess(access)}, ${what}`,
      address,
      related,
      notes: [note],
    });

    // SYSERR is -1, so an offset from it wraps round to just above 0, one short of being aligned.
    const offset = (address + 1) >>> 0;
    const mayBeSyserr = offset === 0 || (address < NEAR_NULL && offset % access.size === 0);
    if (mayBeSyserr && (offset === 0 || access.size >= WORD || this.failedCall().length > 0))
      return finding(
        offset === 0 ? "through a SYSERR pointer" : `${counted(offset, "byte")} past a SYSERR pointer`,
        "a failed call returns SYSERR, not NULL",
        this.failedCall(),
      );
    if (address < NEAR_NULL)
      return finding(
        address === 0 ? "through a NULL pointer" : `${counted(address, "byte")} past a NULL pointer`,
        "address 0 is ordinary memory on Xinu, so nothing would stop the program there",
      );
    if (code && address >= code.start && address < code.end) {
      const name = code.symbolizer.functionAt(address)?.name;
      const what = name
        ? `which is in the code of ${name}`
        : "which is a string literal or another constant, kept with the code";
      return finding(what, "Xinu does not protect its code, so the write succeeds");
    }
    const what =
      address >= memory.mainHeap.end
        ? "which is above the heap, among the frames"
        : "which is not part of the program or the heap";
    return finding(what, "the pointer is wild, or was never given a value");
  }
}
