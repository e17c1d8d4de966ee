import type { InstructionSet } from "./decode.ts";

/**
 * What makes the CPU that of a whole PC (pc/cpu): segments, ports and the instructions that use them. A program
 * on our own kernel has flat memory and no devices, so its CPU has no platform, and pays nothing for one.
 * A method that finds a fault throws it, and the instruction is abandoned with no register changed.
 */
export interface Platform {
  readonly instructions: InstructionSet;
  /** Regions know nothing of segments, so they may run only while all bases are 0. */
  readonly allowsRegions: boolean;
  readonly codeBase: number;
  checkFetch(offset: number, length: number): void;
  /** Checks an access against its segment, and adds the segment's base. */
  linear(segment: number, offset: number, size: number, write: boolean): number;
}
