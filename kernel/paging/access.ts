// Loads and stores in the current process's address space, for the kernel and for TypeScript programs.
// They go through the MMU, so they set use bits and take page faults just as instructions do.
import type { AccessSize } from "../../machine/mmu.ts";
import { UNMAPPED, type VirtualAddress } from "../../machine/page-table.ts";
import { checkTextLength } from "../console/long-text.ts";
import { CHARACTER_STEPS } from "../costs.ts";
import type { Kernel } from "../kernel.ts";
import { getpid } from "../process/proctab.ts";
import { checkStepLimit } from "../step-limit.ts";
import type { Blocking } from "../types.ts";
import { pfhandler } from "./pfhandler.ts";
import { returnTicket } from "./pins.ts";

/** A shorter string is read within the cost of its call. */
const STRETCH = 256;

/** Returns the unsigned value. */
export function* load(kernel: Kernel, address: VirtualAddress, size: AccessSize): Blocking<number> {
  const { mmu } = kernel.machine;
  let value = mmu.load(address >>> 0, size);
  for (; value === UNMAPPED; value = mmu.load(address >>> 0, size)) yield* fault(kernel);
  returnTicket(kernel, getpid(kernel));
  return value;
}

export function* store(
  kernel: Kernel,
  address: VirtualAddress,
  size: AccessSize,
  value: number,
): Blocking<void> {
  while (!kernel.machine.mmu.store(address >>> 0, size, value)) yield* fault(kernel);
  returnTicket(kernel, getpid(kernel));
}

/** With damaged page tables, an access can fault however often its page is brought in. */
function fault(kernel: Kernel): Blocking<void> {
  checkStepLimit(kernel);
  return pfhandler(kernel);
}

/** Reads up to a NUL, or `most` bytes. In the kernel, each character of a string stands for one byte. */
export function* loadString(kernel: Kernel, address: VirtualAddress, most = Infinity): Blocking<string> {
  let text = "";
  while (text.length < most) {
    kernel.on.inString?.(address, address + text.length);
    const byte = yield* load(kernel, address + text.length, 1);
    if (byte === 0) break;
    text += String.fromCharCode(byte);
    if (text.length % STRETCH === 0) chargeForStretch(kernel, text.length);
  }
  return text;
}

function chargeForStretch(kernel: Kernel, length: number): void {
  kernel.machine.work(STRETCH * CHARACTER_STEPS);
  checkStepLimit(kernel);
  checkTextLength(kernel, length);
}

/** Writes the bytes of a string, and a NUL. */
export function* storeString(kernel: Kernel, address: VirtualAddress, text: string): Blocking<void> {
  for (let i = 0; i <= text.length; i++) {
    kernel.on.inString?.(address, address + i);
    yield* store(kernel, address + i, 1, i < text.length ? text.charCodeAt(i) : 0);
  }
}
