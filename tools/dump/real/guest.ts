import type { PhysicalAddress, Ram } from "../../../machine/ram.ts";
import type { TableFormat } from "../../../machine/table-format.ts";
import type { Registers } from "../../state/unwind.ts";

/** A machine that QEMU saved, before anything is known of the kernel in it. */
export interface Guest {
  readonly format: "qemu" | "raw";
  readonly ram: Ram;
  readonly registers?: Registers;
  /** Only if paging was on. */
  readonly cr3?: PhysicalAddress;
  readonly tableFormat: TableFormat;
  readonly assumptions: readonly string[];
}

/** Where a boot loader puts Xinu. Below it lie the BIOS's data and the video memory. */
export const LOAD_ADDRESS = 0x100000;
/** CSC501's kernel is loaded below the video memory. */
export const CLASSIC_LOAD_ADDRESS = 0x10000;
