import type { VirtualAddress } from "../page-table.ts";
import type { Arena } from "../wasm/arena.ts";
import type { Identity } from "./rules.ts";

export const MOST_IDENTITIES = 1 << 20;

/** The words of an identity's row. */
export const Bound = { start: 0, end: 1, owner: 2 } as const;
export const ROW_SHIFT = 2;
/** The owner of memory that every address space shares. */
export const EVERYONE = 0;

/** For each identity, the addresses that a pointer with it may reach without the monitor being asked. */
export class Bounds {
  readonly table: Int32Array;
  /** Until this is set, translated code leaves out the test of the owner against the CPU's `Slot.owner`. */
  hasOwners = false;

  constructor(arena: Arena) {
    this.table = arena.words(MOST_IDENTITIES << ROW_SHIFT);
  }

  grant(identity: Identity, start: VirtualAddress, end: VirtualAddress, owner: number): void {
    const row = identity << ROW_SHIFT;
    this.table[row + Bound.start] = start;
    this.table[row + Bound.end] = end;
    this.table[row + Bound.owner] = owner;
  }

  /** Empties the bounds. The start stays, so that a monitor can still tell where they were. */
  revoke(identity: Identity, owner: number): void {
    const start = this.startOf(identity);
    this.grant(identity, start, start, owner);
  }

  /** The test that translated code makes. */
  admits(identity: Identity, address: VirtualAddress, length: number, owner: number): boolean {
    const offset = (address - this.startOf(identity)) >>> 0;
    const size = (this.endOf(identity) - this.startOf(identity)) >>> 0;
    return (
      offset + length <= size && (this.ownerOf(identity) === EVERYONE || this.ownerOf(identity) === owner)
    );
  }

  startOf(identity: Identity): VirtualAddress {
    return this.table[(identity << ROW_SHIFT) + Bound.start] >>> 0;
  }

  endOf(identity: Identity): VirtualAddress {
    return this.table[(identity << ROW_SHIFT) + Bound.end] >>> 0;
  }

  ownerOf(identity: Identity): number {
    return this.table[(identity << ROW_SHIFT) + Bound.owner];
  }
}
