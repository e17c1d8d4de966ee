// Loads and stores in the current process's address space, for the kernel and for TypeScript programs.
// They go through the MMU, so they set use bits and take page faults just as instructions do.
import type { AccessSize } from "../../machine/mmu.ts";
import { UNMAPPED, type VirtualAddress } from "../../machine/page-table.ts";
import { loadAtOnce, storeAtOnce } from "../../machine/text-shortcuts.ts";
import { checkTextLength } from "../console/long-text.ts";
import type { Kernel } from "../core/kernel.ts";
import { checkStepLimit } from "../core/step-limit.ts";
import { CHARACTER_STEPS } from "../include/costs.ts";
import type { Blocking } from "../include/types.ts";
import { getpid } from "../process/proctab.ts";
import { pfhandler } from "./pfhandler.ts";
import { returnTicket } from "./pins.ts";

/** Reading a string is charged for each whole piece of this many bytes, so a shorter one costs only its call. */
const PIECE_BYTES = 256;

/** Returns the unsigned value. */
export function* load(kernel: Kernel, address: VirtualAddress, size: AccessSize): Blocking<number> {
  const value = kernel.machine.mmu.load(address >>> 0, size);
  if (value === UNMAPPED) return yield* retryLoad(kernel, address, size);
  returnTicket(kernel, getpid(kernel));
  return value;
}

export function* store(
  kernel: Kernel,
  address: VirtualAddress,
  size: AccessSize,
  value: number,
): Blocking<void> {
  if (kernel.machine.mmu.store(address >>> 0, size, value)) returnTicket(kernel, getpid(kernel));
  else yield* retryStore(kernel, address, size, value);
}

/** This and `retryStore` go on with an access that has just faulted. */
function* retryLoad(kernel: Kernel, address: VirtualAddress, size: AccessSize): Blocking<number> {
  let value = UNMAPPED;
  while (value === UNMAPPED) {
    yield* fault(kernel);
    value = kernel.machine.mmu.load(address >>> 0, size);
  }
  returnTicket(kernel, getpid(kernel));
  return value;
}

function* retryStore(
  kernel: Kernel,
  address: VirtualAddress,
  size: AccessSize,
  value: number,
): Blocking<void> {
  do yield* fault(kernel);
  while (!kernel.machine.mmu.store(address >>> 0, size, value));
  returnTicket(kernel, getpid(kernel));
}

/** With damaged page tables, an access can fault however often its page is brought in. */
function fault(kernel: Kernel): Blocking<void> {
  checkStepLimit(kernel);
  return pfhandler(kernel);
}

/** Reads up to a NUL, or `most` bytes. In the kernel, each character of a string stands for one byte. */
export function* loadString(kernel: Kernel, address: VirtualAddress, most = Infinity): Blocking<string> {
  const { mmu } = kernel.machine;
  let text = loadAtOnce(kernel.machine, address, Math.min(most, PIECE_BYTES - 1));
  while (text.length < most) {
    let byte = mmu.load((address + text.length) >>> 0, 1);
    if (byte === UNMAPPED) byte = yield* retryLoad(kernel, address + text.length, 1);
    if (byte === 0) break;
    text += String.fromCharCode(byte);
    if (text.length % PIECE_BYTES !== 0) continue;
    kernel.on.accessing?.(address, text.length - PIECE_BYTES, PIECE_BYTES, "read text");
    chargeForPiece(kernel, text.length);
  }
  const rest = text.length % PIECE_BYTES;
  kernel.on.accessing?.(address, text.length - rest, text.length < most ? rest + 1 : rest, "read text");
  return text;
}

function chargeForPiece(kernel: Kernel, length: number): void {
  kernel.machine.work(PIECE_BYTES * CHARACTER_STEPS);
  checkStepLimit(kernel);
  checkTextLength(kernel, length);
}

/** Writes the bytes of a string, and a NUL. */
export function* storeString(kernel: Kernel, address: VirtualAddress, text: string): Blocking<void> {
  const { mmu } = kernel.machine;
  kernel.on.accessing?.(address, 0, text.length + 1, "write bytes");
  for (let i = storeAtOnce(kernel.machine, address, text); i <= text.length; i++) {
    const byte = i < text.length ? text.charCodeAt(i) : 0;
    if (!mmu.store((address + i) >>> 0, 1, byte)) yield* retryStore(kernel, address + i, 1, byte);
  }
}
