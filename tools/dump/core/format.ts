// The numbers of our core files. docs/dump-format.md describes the whole.
import { sha256 } from "../../base/sha256.ts";
import { UsageError } from "../../base/usage-error.ts";

/** A dump of our own kernel has version 1. That of a booted kernel has version 2, whose layout may lack any table. */
export const FORMAT_VERSION = 2;

/** The name on our own notes, and their types. */
export const OWNER = "XINU-MEM";
export const NOTE = {
  version: 0x5801,
  description: 0x5802,
  allocations: 0x5803,
  swap: 0x5804,
  files: 0x5805,
} as const;

/** A segment of RAM above the identity map. It is no PT_LOAD, as its addresses belong to private heaps. */
export const PT_HIGH_RAM = 0x6000_5801;
/** The `p_paddr` of a segment that is not RAM, but a copy of a private heap for gdb. */
export const NOT_PHYSICAL = 0xffff_ffff;

export const CHECKSUM_BYTES = 32;

/** Of all of a file but its last bytes, which are to hold it. */
export function checksumOf(file: Uint8Array): Buffer {
  return sha256(file.subarray(0, -CHECKSUM_BYTES));
}

export function damaged(cause: string): UsageError {
  return new UsageError(`the dump is damaged: ${cause}`);
}
