import type { Kernel } from "../core/kernel.ts";
import { hex } from "../include/hex.ts";
import type { Address, Syserr } from "../include/types.ts";

/** Reads a byte for the shell's memdump command, which may look anywhere without being taken for a bug. */
export function peek(kernel: Kernel, address: Address): number | Syserr {
  if (address >= kernel.map.privateHeap) return kernel.refuse(`${hex(address)} is not in shared memory`);
  return kernel.ram.u8(address);
}
