// Reading a region, and finding one.
import type { VirtualAddress } from "../../../machine/page-table.ts";
import { PAGE_SHIFT, PAGE_SIZE } from "../../../machine/ram.ts";
import type { Kernel } from "../../core/kernel.ts";
import { NULL } from "../../include/constants.ts";
import type { Address, Pid } from "../../include/types.ts";
import { vmregion, vmspace } from "../layouts.ts";
import { members, search } from "../list.ts";
import { spaceOf } from "./space.ts";

/** In address order. */
export function regionsOf(kernel: Kernel, pid: Pid): Address[] {
  return members(kernel, spaceOf(kernel, pid) + vmspace.spregions, vmregion.rglink);
}

/** The regions that have any page from `start` up to `end`. */
export function regionsIn(kernel: Kernel, pid: Pid, start: VirtualAddress, end: VirtualAddress): Address[] {
  return regionsOf(kernel, pid).filter(
    (region) => startOf(kernel, region) < end && endOf(kernel, region) > start,
  );
}

/** The last region that starts at or below an address, or NULL. New regions are mostly high, so it looks from there. */
export function regionBefore(kernel: Kernel, pid: Pid, address: VirtualAddress): Address {
  // A region's link is its first field.
  return search(
    kernel,
    spaceOf(kernel, pid) + vmspace.spregions,
    (region) => startOf(kernel, region) <= address,
    true,
  );
}

/** The region that has an address, or NULL. */
export function regionAt(kernel: Kernel, pid: Pid, address: VirtualAddress): Address {
  const region = regionBefore(kernel, pid, address);
  return region !== NULL && address < endOf(kernel, region) ? region : NULL;
}

export function pidOf({ ram }: Kernel, region: Address): Pid {
  return ram.i32(region + vmregion.rgpid);
}

export function startOf({ ram }: Kernel, region: Address): VirtualAddress {
  return ram.u32(region + vmregion.rgstart);
}

export function endOf({ ram }: Kernel, region: Address): VirtualAddress {
  return ram.u32(region + vmregion.rgend);
}

export function protectionOf({ ram }: Kernel, region: Address): number {
  return ram.u32(region + vmregion.rgprot);
}

export function hasFlag({ ram }: Kernel, region: Address, flag: number): boolean {
  return (ram.u32(region + vmregion.rgflags) & flag) !== 0;
}

export function objectOf({ ram }: Kernel, region: Address): Address {
  return ram.u32(region + vmregion.rgobject);
}

/** The first page of its object that it shows, and one past the last. */
export function firstOffset({ ram }: Kernel, region: Address): number {
  return ram.u32(region + vmregion.rgoffset);
}

export function endOffset(kernel: Kernel, region: Address): number {
  return offsetAt(kernel, region, endOf(kernel, region));
}

export function offsetAt(kernel: Kernel, region: Address, address: VirtualAddress): number {
  return firstOffset(kernel, region) + ((address - startOf(kernel, region)) >>> PAGE_SHIFT);
}

export function pageAt(kernel: Kernel, region: Address, offset: number): VirtualAddress {
  return startOf(kernel, region) + (offset - firstOffset(kernel, region)) * PAGE_SIZE;
}
