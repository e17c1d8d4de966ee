import { hex } from "../../kernel/hex.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import { counted } from "../text/wording.ts";

/** A load or a store. */
export interface Access {
  readonly address: VirtualAddress;
  readonly size: number;
  readonly write: boolean;
}

/** "write of 4 bytes at 0x00102000". */
export function describeAccess({ address, size, write }: Access): string {
  return `${write ? "write" : "read"} of ${counted(size, "byte")} at ${hex(address)}`;
}
