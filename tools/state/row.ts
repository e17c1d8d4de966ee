import type { Ram } from "../../machine/ram.ts";
import type { Struct } from "./layout.ts";
import type { Range } from "./ranges.ts";

/** One struct in memory, read through its layout. */
export class Row {
  constructor(
    private readonly ram: Ram,
    private readonly struct: Struct,
    readonly address: number,
  ) {}

  get extent(): Range {
    return { address: this.address, length: this.struct.size };
  }

  has(field: string): boolean {
    return Object.hasOwn(this.struct.fields, field);
  }

  addressOf(field: string): number {
    return this.address + this.struct.fields[field].offset;
  }

  /** A field that this kernel lacks reads as 0. */
  signed(field: string): number {
    if (!this.has(field)) return 0;
    const { offset, size } = this.struct.fields[field];
    return readSigned(this.ram, this.address + offset, size);
  }

  unsigned(field: string): number {
    return this.signed(field) >>> 0;
  }

  text(field: string): string {
    if (!this.has(field)) return "";
    const { offset, size } = this.struct.fields[field];
    return new TextDecoder().decode(this.ram.read(this.address + offset, size).slice()).split("\0")[0];
  }
}

export function readSigned(ram: Ram, address: number, size: number): number {
  return size === 1 ? ram.u8(address) : size === 2 ? ram.i16(address) : ram.i32(address);
}
