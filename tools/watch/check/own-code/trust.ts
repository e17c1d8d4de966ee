// Verifying a call means reading whole lists, which costs far more than the call did. A booted kernel nearly always
// has Xinu's own allocators, so once they have behaved as Xinu's do for long enough, only their results are judged.

import type { ReplaceableCall } from "../../../../kernel/include/abi.ts";
import type { VirtualAddress } from "../../../../machine/page-table.ts";
import type { LiveTarget } from "../../../state/target.ts";
import { isHeapCall } from "./open-calls.ts";

const CALLS_TO_VERIFY = 5000;

export class Trust {
  /** For the heap's calls and for the pools': how many more must be verified. Infinity if one has been unusual. */
  private readonly left: Record<"heap" | "pools", number>;

  constructor(private readonly target: LiveTarget) {
    const calls = target.isWholeKernel ? CALLS_TO_VERIFY : Infinity;
    this.left = { heap: calls, pools: calls };
  }

  has(name: ReplaceableCall): boolean {
    return this.left[groupOf(name)] <= 0;
  }

  /** Whether an instruction is in a trusted function, so that its accesses need no check. */
  covers(eip: VirtualAddress): boolean {
    const name = this.target.code?.symbolizer.functionAt(eip)?.name ?? "";
    return this.target.replaces(name) && this.has(name as ReplaceableCall);
  }

  /** Hears of each call that has been verified. It is `isPlain` if it did just what Xinu's would have. */
  note(name: ReplaceableCall, isPlain: boolean): void {
    const group = groupOf(name);
    if (this.has(name)) return;
    this.left[group] = isPlain ? this.left[group] - 1 : Infinity;
    if (this.has(name)) this.target.machine.cpu.forgetTranslations();
  }
}

function groupOf(name: ReplaceableCall): "heap" | "pools" {
  return isHeapCall({ name }) ? "heap" : "pools";
}
