// A replacement in C begins with a few bytes that do nothing, because its prototype asks for them. They are
// overwritten with a jump to the system-call stub, so every call goes through the kernel, wherever it is from.

import type { Image, Kernel } from "../core/kernel.ts";
import { PATCH_BYTES, REPLACEABLE_CALLS, type ReplaceableCall, stubLabel } from "../include/abi.ts";
import type { Address, Blocking } from "../include/types.ts";
import { upcall } from "../programs/upcall.ts";
import type { Routine } from "./own-code.ts";

const JMP = 0xe9;

interface Replaced {
  readonly name: ReplaceableCall;
  readonly entry: Address;
  readonly stub: Address;
}

/** The calls that a program defines for itself. */
export function replacedIn(image: Image): Replaced[] {
  return REPLACEABLE_CALLS.flatMap((name) => {
    const [entry, stub] = [image.symbol(name), image.symbol(stubLabel(name))];
    return entry === undefined || stub === undefined || entry === stub ? [] : [{ name, entry, stub }];
  });
}

/** Sends the function's callers to the kernel, and returns the kernel's way into it. */
export function redirect(kernel: Kernel, { entry, stub }: Replaced): Routine {
  const body = entry + PATCH_BYTES;
  kernel.ram.setU8(entry, JMP);
  kernel.ram.setI32(entry + 1, stub - body);
  return (args): Blocking<number> => upcall(kernel, body, args, { keepsInterrupts: true });
}
