import type { AccessSize } from "../mmu.ts";

/** The registers of a device. An offset is from the first of them, and a value is unsigned. */
export interface Registers {
  read(offset: number, size: AccessSize): number;
  write(offset: number, size: AccessSize, value: number): void;
}

interface Attachment {
  readonly start: number;
  readonly length: number;
  readonly registers: Registers;
}

/** The 65,536 ports, or the physical addresses beyond RAM. Where no device is, a read gives all ones. */
export class Bus implements Registers {
  /** How many writes there have been. */
  writes = 0;
  private attachments: Attachment[] = [];

  attach(start: number, length: number, registers: Registers): void {
    this.attachments.push({ start, length, registers });
  }

  detach(registers: Registers): void {
    this.attachments = this.attachments.filter((each) => each.registers !== registers);
  }

  read(address: number, size: AccessSize): number {
    const found = this.find(address);
    return truncated(found ? found.registers.read(address - found.start, size) : -1, size);
  }

  write(address: number, size: AccessSize, value: number): void {
    const found = this.find(address);
    this.writes++;
    found?.registers.write(address - found.start, size, truncated(value, size));
  }

  private find(address: number): Attachment | undefined {
    for (const each of this.attachments)
      if (address >= each.start && address < each.start + each.length) return each;
    return undefined;
  }
}

function truncated(value: number, size: AccessSize): number {
  return size === 4 ? value >>> 0 : value & ((1 << (8 * size)) - 1);
}
