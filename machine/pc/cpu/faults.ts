// The CPU's exceptions, by Intel's numbers.
import type { Mmu } from "../../mmu.ts";

export const DIVIDE_ERROR = 0;
export const DEBUG = 1;
export const INVALID_OPCODE = 6;
export const DOUBLE_FAULT = 8;
export const NOT_PRESENT = 11;
export const STACK_FAULT = 12;
export const GENERAL_PROTECTION = 13;
export const PAGE_FAULT = 14;

/** An exception, or any other cause of an interrupt. The system's instructions throw one to abandon themselves. */
export class Interruption {
  constructor(
    readonly vector: number,
    /** What happened, as a clause. It is empty for an `int` and for a device's interrupt. */
    readonly reason = "",
    /** Only some exceptions push one. */
    readonly errorCode?: number,
    /** The address that could not be reached, if that was the trouble. */
    readonly address?: number,
  ) {}
}

/** The fault that the MMU has just found. */
export function pageFault({ cr2, faultWasWrite, faultWasProtection }: Mmu): Interruption {
  const reason = `the page for a ${faultWasWrite ? "write" : "read"} is ${faultWasProtection ? "read-only" : "not present"}`;
  return new Interruption(PAGE_FAULT, reason, (faultWasProtection ? 1 : 0) | (faultWasWrite ? 2 : 0), cr2);
}

export function inHex(value: number): string {
  return `0x${(value >>> 0).toString(16)}`;
}
