// The half of the Quark's Ethernet that moves frames between the wire and the rings in RAM, and raises interrupts.
import type { InterruptLine } from "../../pc/board.ts";
import { unsupported } from "../../pc/stop.ts";
import type { Ram } from "../../ram.ts";
import type { Wire } from "../ethernet/wire.ts";
import { merged, type WordRegisters } from "../word-registers.ts";
import { type Descriptor, descriptor, LINKS, OWNED, ownedAt, type Ring } from "./descriptors.ts";

/** Each register is the index of a word. The last two say which descriptors the card will use next. */
const [BUS_MODE, RECEIVE_LIST, TRANSMIT_LIST, STATUS, OPERATION, ENABLED] = [0, 3, 4, 5, 6, 7];
const [NEXT_TRANSMIT, NEXT_RECEIVE] = [18, 19];
export const DMA_STATUS_OFFSET = 4 * STATUS;
const LONG_DESCRIPTORS = 1 << 7;
const STARTED = { receive: 1 << 1, transmit: 1 << 13 } as const;

/** Bits of STATUS and of ENABLED. An interrupt needs a cause's own bit to be enabled, and that of its summary too. */
const CAUSE = { sent: 1, nothingToSend: 1 << 2, received: 1 << 6, noBuffer: 1 << 7 } as const;
const SUMMARY = { abnormal: 1 << 15, normal: 1 << 16 } as const;

/** Bits of the descriptors. All but `quiet`, which is with the sizes, are in the status. */
const TRANSMIT = { interrupts: 1 << 30, last: 1 << 29, addChecksum: 3 << 22, results: 0x3ffff } as const;
const RECEIVE = { first: 1 << 9, last: 1 << 8, hasType: 1 << 5, quiet: 1 << 31 } as const;
/** A frame that does not fit in so many descriptors waits, since a ring of empty buffers would never take it. */
const MOST_PARTS = 128;

export class Dma implements WordRegisters {
  private readonly registers = new Uint32Array(32);

  constructor(
    private readonly ram: Ram,
    private readonly line: InterruptLine,
  ) {}

  get isReceiving(): boolean {
    return (this.registers[OPERATION] & STARTED.receive) !== 0;
  }

  reset(): void {
    this.registers.fill(0);
    this.signal(0);
  }

  readWord(offset: number): number {
    return this.registers[offset / 4] ?? 0;
  }

  writeWord(offset: number, value: number, mask: number): void {
    const { registers } = this;
    const register = offset / 4;
    if (register === STATUS) registers[STATUS] &= ~value;
    else if (register < NEXT_TRANSMIT) registers[register] = merged(registers[register], value, mask);
    if (register === TRANSMIT_LIST) registers[NEXT_TRANSMIT] = registers[register] &= ~3;
    if (register === RECEIVE_LIST) registers[NEXT_RECEIVE] = registers[register] &= ~3;
    this.signal(0);
  }

  /** See `Card.sendNext`. */
  sendNext(wire: Wire): boolean {
    const { ram, registers } = this;
    if (!(registers[OPERATION] & STARTED.transmit)) return false;
    const next = ownedAt(ram, registers[NEXT_TRANSMIT], this.ring(LINKS.transmit, TRANSMIT_LIST));
    if (!next) {
      this.signal(CAUSE.nothingToSend);
      return false;
    }
    if (next.status & TRANSMIT.addChecksum) unsupported("the Quark Ethernet's checksum offloading");
    for (const { address, length } of next.buffers) wire.gather(ram, address, length);
    ram.setU32(next.address + descriptor.status, next.status & ~(OWNED | TRANSMIT.results));
    registers[NEXT_TRANSMIT] = next.next;
    if (next.status & TRANSMIT.last) wire.endFrame();
    if (next.status & TRANSMIT.last && next.status & TRANSMIT.interrupts) this.signal(CAUSE.sent);
    return true;
  }

  /** Returns false, and stores nothing, if the ring has no room for all the bytes. */
  store(bytes: Uint8Array): boolean {
    const { ram } = this;
    const parts = this.roomFor(bytes.length);
    if (!parts) {
      this.signal(CAUSE.noBuffer);
      return false;
    }
    let done = 0;
    for (const { address, length } of parts.flatMap(({ buffers }) => buffers)) {
      const piece = bytes.subarray(done, done + length);
      if (ram.contains(address, piece.length) && piece.length > 0) ram.write(address, piece);
      done += length;
    }
    const last = parts[parts.length - 1];
    const ending = RECEIVE.last | RECEIVE.hasType | (bytes.length << 16);
    for (const part of parts)
      ram.setU32(
        part.address + descriptor.status,
        (part === parts[0] ? RECEIVE.first : 0) | (part === last ? ending : 0),
      );
    this.registers[NEXT_RECEIVE] = last.next;
    if (!(last.sizes & RECEIVE.quiet)) this.signal(CAUSE.received);
    return true;
  }

  private roomFor(bytes: number): Descriptor[] | undefined {
    const ring = this.ring(LINKS.receive, RECEIVE_LIST);
    const parts: Descriptor[] = [];
    for (let [at, room] = [this.registers[NEXT_RECEIVE], 0]; room < bytes; ) {
      const part = ownedAt(this.ram, at, ring);
      if (!part || parts.length === MOST_PARTS || parts.some(({ address }) => address === at))
        return undefined;
      parts.push(part);
      for (const { length } of part.buffers) room += length;
      at = part.next;
    }
    return parts;
  }

  /** Five bits of BUS_MODE give a number of words to skip after each descriptor. */
  private ring(links: Ring["links"], list: number): Ring {
    const mode = this.registers[BUS_MODE];
    const stride = (mode & LONG_DESCRIPTORS ? 2 : 1) * descriptor.size + 4 * ((mode >> 2) & 31);
    return { links, start: this.registers[list], stride };
  }

  /** A summary stays set until the kernel clears it, and comes back at once if one of its causes is still there. */
  private signal(causes: number): void {
    const { registers } = this;
    registers[STATUS] |= causes;
    const enabled = registers[STATUS] & registers[ENABLED];
    if (enabled & (CAUSE.sent | CAUSE.nothingToSend | CAUSE.received)) registers[STATUS] |= SUMMARY.normal;
    if (enabled & CAUSE.noBuffer) registers[STATUS] |= SUMMARY.abnormal;
    this.line((registers[STATUS] & registers[ENABLED] & (SUMMARY.normal | SUMMARY.abnormal)) !== 0);
  }
}
