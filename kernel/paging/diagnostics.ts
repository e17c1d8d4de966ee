// What the user is told when paging cannot go on. The wording is here, so that the fault's own code stays short.
import type { VirtualAddress } from "../../machine/page-table.ts";
import { corrupt, Damage, Halt, halt } from "../core/halt.ts";
import type { Kernel } from "../core/kernel.ts";
import { currpolicy } from "../include/globals.ts";
import { hex } from "../include/hex.ts";
import type { PageFault } from "./pager.ts";
import { describeFailure } from "./policies/checked.ts";
import type { NamedPolicy } from "./policies/policy.ts";
import { heapBytes } from "./ranges.ts";

/** From here up, an address looks like SYSERR, which is -1, or a small step back from it or from NULL. */
export const NEAR_SYSERR = 2 ** 32 - 0x10000;
/** An address below this is taken for an offset from NULL. */
export const NEAR_NULL = 0x10000;
export const WILD_JUMP = "a function pointer is wrong, or a return address on the stack has been overwritten";
export const KILLED = "the process is killed; the others go on";

export function reportOutsideHeap(kernel: Kernel, fault: PageFault): void {
  const start = kernel.map.privateHeap;
  const bytes = heapBytes(kernel, fault.pid);
  if (fault.address < start) reportUnmapped(kernel, fault);
  else if (bytes === 0) reportUnmapped(kernel, fault, ": this process has no private heap");
  else reportUnmapped(kernel, fault, `: the private heap ends at ${hex(start + bytes)}`);
}

export function reportUnmapped(kernel: Kernel, fault: PageFault, detail = ""): void {
  reportAccess(
    kernel,
    fault,
    fault.wasPresent ? "which is in a read-only page" : `which is not mapped${detail}`,
  );
}

/** `reason` is a clause that follows the address, as in "read of 0x02000000, which is not mapped". */
export function reportAccess({ machine, on }: Kernel, { address, write }: PageFault, reason: string): void {
  const isJump = !write && address === machine.cpu.eip;
  const message = isJump
    ? `jump to ${hex(address)}, which is not mapped`
    : `${write ? "write to" : "read of"} ${hex(address)}, ${nearSyserr(address) ?? reason}`;
  on.fault?.(
    { kind: "invalid-address", address, message, notes: isJump ? [WILD_JUMP, KILLED] : [KILLED] },
    false,
  );
}

function nearSyserr(address: VirtualAddress): string | undefined {
  if (address === 2 ** 32 - 1) return "which is SYSERR used as a pointer";
  return address >= NEAR_SYSERR ? "which is just before a NULL or SYSERR pointer" : undefined;
}

export function tooFewFrames(kernel: Kernel): never {
  const count = kernel.map.frametab.length;
  halt(kernel, "exhausted", {
    kind: "too-few-frames",
    message: `this instruction needs at least ${count + 1} pages in memory at once, and there ${count === 1 ? "is 1 frame" : `are ${count} frames`}`,
    address: kernel.machine.mmu.cr2,
    notes: [
      "an access that straddles two pages needs both, and a block copy needs its source too; raise --frames",
    ],
  });
}

export function outOfSwap(kernel: Kernel): never {
  halt(kernel, "exhausted", {
    kind: "out-of-swap",
    message: `a dirty page must be written out to free a frame, and all ${kernel.map.swapSlots.length} swap slots are in use`,
    notes: ["write to fewer pages, or raise --swap-pages or --frames"],
  });
}

/** `flag` is the one that gives the machine more. */
export function outOfTables(kernel: Kernel, flag: string): never {
  halt(kernel, "exhausted", {
    kind: "out-of-page-tables",
    message: `another page table is needed, and all ${kernel.map.pageTables.items.length} are in use`,
    notes: [`raise ${flag}`],
  });
}

export function noSuchPolicy(kernel: Kernel): never {
  corrupt(kernel, currpolicy, "currpolicy has been overwritten, and names no policy");
}

/** Blames a policy for what was thrown while it ran, unless that is the kernel's own way of stopping. */
export function policyFailed(kernel: Kernel, policy: NamedPolicy, thrown: unknown): never {
  if (thrown instanceof Halt || thrown instanceof Damage) throw thrown;
  halt(kernel, "panic", { kind: "bad-policy", message: describeFailure(policy, thrown) });
}
