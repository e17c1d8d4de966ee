import type { ShadowMemory } from "./shadow/memory.ts";
import { Arena } from "./wasm/arena.ts";

/** A byte offset into RAM. */
export type PhysicalAddress = number;

export const PAGE_SHIFT = 12;
export const PAGE_SIZE = 1 << PAGE_SHIFT;
export const PAGE_OFFSET = PAGE_SIZE - 1;

/** Thrown by an access to a physical address where there is no RAM. */
export class BusError extends Error {
  constructor(readonly address: PhysicalAddress) {
    super(`no RAM at physical address 0x${(address >>> 0).toString(16)}`);
  }
}

function noRam(address: PhysicalAddress): never {
  throw new BusError(address);
}

type Load = (address: PhysicalAddress) => number;
type Store = (address: PhysicalAddress, value: number) => void;

/** Physical memory: little-endian bytes on one SharedArrayBuffer. Accesses need no alignment. */
export class Ram {
  readonly arena: Arena;
  readonly buffer: SharedArrayBuffer;
  readonly bytes: Uint8Array;
  /** Whoever stores through `words` or `view` calls `writable` first. */
  readonly words: Int32Array;
  readonly view: DataView;
  /** Nonzero for each page from which the CPU has translated code. */
  readonly codePages: Uint8Array;
  /** Told before a write lands in one of the `codePages`, so that stale translations can go. */
  onCodeWrite: (address: PhysicalAddress, length: number) => void = () => {};
  /** If there is one, each write here clears the shadows of its bytes. */
  shadow: ShadowMemory | undefined = undefined;

  // These are closures, and not methods, because V8 then builds the place and size of RAM into their callers.
  readonly u8: Load;
  readonly u16: Load;
  readonly i16: Load;
  readonly u32: Load;
  readonly i32: Load;
  readonly setU8: Store;
  readonly setU16: Store;
  readonly setI16: Store;
  readonly setU32: Store;
  readonly setI32: Store;
  /** As `readable`, before a write to a range that touches at most two pages. It leaves the shadows alone. */
  readonly writable: (address: PhysicalAddress, length: number) => PhysicalAddress;

  constructor(readonly size: number) {
    this.arena = new Arena(size);
    this.buffer = this.arena.ramBuffer;
    this.bytes = new Uint8Array(this.buffer, 0, size);
    this.words = new Int32Array(this.buffer, 0, size >> 2);
    this.view = new DataView(this.buffer, 0, size);
    this.codePages = new Uint8Array(Math.ceil(size / PAGE_SIZE));

    const { view, codePages } = this;
    // The view throws at an address outside it, and a check of our own would cost as much as the load.
    this.u8 = (address): number => {
      try {
        return view.getUint8(address);
      } catch {
        return noRam(address);
      }
    };
    this.u16 = (address): number => {
      try {
        return view.getUint16(address, true);
      } catch {
        return noRam(address);
      }
    };
    this.i16 = (address): number => {
      try {
        return view.getInt16(address, true);
      } catch {
        return noRam(address);
      }
    };
    this.u32 = (address): number => {
      try {
        return view.getUint32(address, true);
      } catch {
        return noRam(address);
      }
    };
    this.i32 = (address): number => {
      try {
        return view.getInt32(address, true);
      } catch {
        return noRam(address);
      }
    };

    // A page outside RAM has no entry in `codePages`, so one test shows that the page exists and has no code.
    const writable = (address: PhysicalAddress, length: number): PhysicalAddress =>
      codePages[address >> PAGE_SHIFT] === 0 && (address & PAGE_OFFSET) + length <= PAGE_SIZE
        ? address | 0
        : this.checkWrite(address, length);
    this.writable = writable;
    const cleared = (address: PhysicalAddress, length: number): PhysicalAddress => {
      const at = writable(address, length);
      if (this.shadow !== undefined) this.shadow.clearValue(at, length);
      return at;
    };
    this.setU8 = (address, value): void => view.setUint8(cleared(address, 1), value);
    this.setU16 = this.setI16 = (address, value): void => view.setInt16(cleared(address, 2), value, true);
    this.setU32 = this.setI32 = (address, value): void => view.setInt32(cleared(address, 4), value, true);
  }

  contains(address: PhysicalAddress, length: number): boolean {
    return address >= 0 && address + length <= this.size;
  }

  /** Adds to the signed word at `address`, and returns the sum. */
  add(address: PhysicalAddress, amount: number): number {
    const sum = (this.i32(address) + amount) | 0;
    this.setI32(address, sum);
    return sum;
  }

  /** A live window on a range, for reading. */
  read(address: PhysicalAddress, length: number): Uint8Array {
    return this.bytes.subarray(this.readable(address, length), address + length);
  }

  write(address: PhysicalAddress, bytes: Uint8Array): void {
    this.bytes.set(bytes, this.writableRange(address, bytes.length));
  }

  fill(address: PhysicalAddress, length: number, value: number): void {
    this.bytes.fill(value, this.writableRange(address, length), address + length);
  }

  /** Copies a whole page, with its shadows. */
  copyFrame(to: PhysicalAddress, from: PhysicalAddress): void {
    this.bytes.set(this.read(from, PAGE_SIZE), this.writable(to, PAGE_SIZE));
    this.shadow?.copyFrame(to, from);
  }

  /** Returns the address of a range, or throws a BusError if any of it is outside RAM. */
  readable(address: PhysicalAddress, length: number): PhysicalAddress {
    return address >= 0 && address + length <= this.size ? address : noRam(address);
  }

  private checkWrite(address: PhysicalAddress, length: number): PhysicalAddress {
    const first = this.readable(address, length) >>> PAGE_SHIFT;
    const last = (address + length - 1) >>> PAGE_SHIFT;
    if ((this.codePages[first] | this.codePages[last]) !== 0) this.onCodeWrite(address, length);
    return address;
  }

  private writableRange(address: PhysicalAddress, length: number): PhysicalAddress {
    this.readable(address, length);
    for (let done = 0; done < length; done += PAGE_SIZE)
      this.writable(address + done, Math.min(PAGE_SIZE, length - done));
    this.shadow?.clear(address, length);
    return address;
  }
}
