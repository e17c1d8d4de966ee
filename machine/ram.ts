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

/** Physical memory: little-endian bytes on one SharedArrayBuffer. Accesses need no alignment. */
export class Ram {
  readonly buffer: SharedArrayBuffer;
  readonly bytes: Uint8Array;
  readonly view: DataView;
  /** Nonzero for each page from which the CPU has translated code. */
  readonly codePages: Uint8Array;
  /** Told before a write lands in one of the `codePages`, so that stale translations can go. */
  onCodeWrite: (address: PhysicalAddress, length: number) => void = () => {};

  constructor(readonly size: number) {
    this.buffer = new SharedArrayBuffer(size);
    this.bytes = new Uint8Array(this.buffer);
    this.view = new DataView(this.buffer);
    this.codePages = new Uint8Array(Math.ceil(size / PAGE_SIZE));
  }

  contains(address: PhysicalAddress, length: number): boolean {
    return address >= 0 && address + length <= this.size;
  }

  u8(address: PhysicalAddress): number {
    return this.view.getUint8(this.readable(address, 1));
  }

  u16(address: PhysicalAddress): number {
    return this.view.getUint16(this.readable(address, 2), true);
  }

  i16(address: PhysicalAddress): number {
    return this.view.getInt16(this.readable(address, 2), true);
  }

  u32(address: PhysicalAddress): number {
    return this.view.getUint32(this.readable(address, 4), true);
  }

  i32(address: PhysicalAddress): number {
    return this.view.getInt32(this.readable(address, 4), true);
  }

  setU8(address: PhysicalAddress, value: number): void {
    this.view.setUint8(this.writable(address, 1), value);
  }

  setU16(address: PhysicalAddress, value: number): void {
    this.view.setUint16(this.writable(address, 2), value, true);
  }

  setI16(address: PhysicalAddress, value: number): void {
    this.view.setInt16(this.writable(address, 2), value, true);
  }

  setU32(address: PhysicalAddress, value: number): void {
    this.view.setUint32(this.writable(address, 4), value, true);
  }

  setI32(address: PhysicalAddress, value: number): void {
    this.view.setInt32(this.writable(address, 4), value, true);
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

  /** Checks a range before it is read through `view`, and returns its address. */
  readable(address: PhysicalAddress, length: number): PhysicalAddress {
    return address >= 0 && address + length <= this.size ? address : noRam(address);
  }

  /** As `readable`, before a write to a range that touches at most two pages. */
  writable(address: PhysicalAddress, length: number): PhysicalAddress {
    // One look shows both that the page exists and that it has no code.
    const isPlain =
      this.codePages[address >> PAGE_SHIFT] === 0 && (address & PAGE_OFFSET) + length <= PAGE_SIZE;
    return isPlain ? address | 0 : this.checkWrite(address, length);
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
    return address;
  }
}
