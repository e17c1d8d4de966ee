import type { Registers } from "../pc/bus.ts";

/** Registers of 32 bits each. An offset is a multiple of 4. */
export interface WordRegisters {
  readWord(offset: number): number;
  /** `mask` has the bits that are being written, and `value` has no others. */
  writeWord(offset: number, value: number, mask: number): void;
}

/** Lets a bus reach single bytes of such registers too. An access ends with the register in which it starts. */
export function byWords(device: WordRegisters): Registers {
  return {
    read: (offset) => device.readWord(offset & ~3) >>> (8 * (offset & 3)),
    write: (offset, size, value): void => {
      const shift = 8 * (offset & 3);
      const mask = (-1 >>> (32 - 8 * size)) << shift;
      device.writeWord(offset & ~3, (value << shift) & mask, mask);
    },
  };
}

/** What a register holds after the bits in `mask` are written. */
export function merged(old: number, value: number, mask: number): number {
  return ((old & ~mask) | (value & mask)) >>> 0;
}
