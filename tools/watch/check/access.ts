import { hex } from "../../../kernel/include/hex.ts";
import { WORD } from "../../../kernel/include/layouts.ts";
import type { VirtualAddress } from "../../../machine/page-table.ts";
import { counted } from "../../base/text/wording.ts";
import type { Bounds } from "../../state/free-list.ts";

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

/** How many bytes an access reaches beyond an extent, on either side. */
export function distanceFrom({ start, end }: Bounds, { address, size }: Access): number {
  return Math.max(start - address, address + size - end, 0);
}

/** gcc knows how a variable is aligned, and so may read a whole word for the sake of its last bytes. */
export function isWithinVariable(extent: Bounds, access: Access): boolean {
  const { address, size, write } = access;
  const isWholeWord = !write && size === WORD && address % WORD === 0;
  return distanceFrom(extent, isWholeWord ? { ...access, size: 1 } : access) === 0;
}

/** Where an access is, to go before what the extent is: "just past", "8 bytes into". */
export function describePosition({ address, size }: Access, { start, end }: Bounds): string {
  if (address < start)
    return address + size === start ? "just before" : `${counted(start - address, "byte")} before`;
  if (address >= end)
    return address === end ? "just past" : `${counted(address - end, "byte")} past the end of`;
  if (address + size > end) return "which runs off the end of";
  return address === start ? "the start of" : `${counted(address - start, "byte")} into`;
}
