import type { Address } from "./types.ts";

/** Where an array of structs lies in RAM. */
export class Table {
  constructor(
    readonly base: Address,
    readonly length: number,
    readonly stride: number,
  ) {}

  /** The address of an entry. Like C, it does not check the index. */
  at(index: number): Address {
    return this.base + index * this.stride;
  }

  has(index: number): boolean {
    return index >= 0 && index < this.length;
  }

  get end(): Address {
    return this.at(this.length);
  }
}
