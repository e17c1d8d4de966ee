// The checks that the calls on a range of addresses share. Each returns a reason to refuse, or nothing.
import type { VirtualAddress } from "../../../machine/page-table.ts";
import { PAGE_SIZE } from "../../../machine/ram.ts";
import type { Kernel } from "../../core/kernel.ts";
import { hex } from "../../include/hex.ts";
import { getpid } from "../../process/proctab.ts";
import { PROT_EXEC, PROT_READ, PROT_WRITE } from "../constants.ts";
import { endOf, regionsIn, startOf } from "./region.ts";
import { spaceEnd } from "./space.ts";

export function badRange(kernel: Kernel, start: VirtualAddress, length: number): string | undefined {
  const [least, limit] = [kernel.map.privateHeap, spaceEnd(kernel, getpid(kernel))];
  if (length === 0) return "the length is 0";
  if (start % PAGE_SIZE !== 0) return `${hex(start)} is not the start of a page`;
  if (start < least || start + length > limit)
    return `the range is not within the address space, which is ${hex(least)} to ${hex(limit)}`;
  return undefined;
}

/** As `badRange`, and every page must be in a region. */
export function badMappedRange(kernel: Kernel, start: VirtualAddress, length: number): string | undefined {
  let reached = start;
  for (const region of regionsIn(kernel, getpid(kernel), start, start + length))
    if (startOf(kernel, region) <= reached) reached = endOf(kernel, region);
  return (
    badRange(kernel, start, length) ??
    (reached < start + length ? `${hex(reached)} is not mapped` : undefined)
  );
}

export function badProtection(protection: number): string | undefined {
  return protection & ~(PROT_READ | PROT_WRITE | PROT_EXEC) ? `${protection} is not a protection` : undefined;
}
