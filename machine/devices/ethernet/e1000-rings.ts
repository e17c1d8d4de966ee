// How the 82545EM sends and receives. Each way has a ring of descriptors in RAM. The card owns those from the head
// up to the tail: it moves the head as it uses them, and the kernel moves the tail as it supplies more.
import { unsupported } from "../../pc/stop.ts";
import type { PhysicalAddress, Ram } from "../../ram.ts";
import { ADDRESS_VALID, CAUSE, RAL, RCTL, RDBAL, ring, TCTL, TDBAL } from "./e1000-registers.ts";
import { isBroadcast, isFor, isMulticast, type Wire, withCheck } from "./wire.ts";

/** Byte offsets in a descriptor. Only one for sending has a command. */
const descriptor = { buffer: 0, length: 8, command: 11, status: 12, size: 16 } as const;
const COMMAND = { endsFrame: 1, addChecksum: 4, reportStatus: 0x18, extended: 0x20 } as const;
const STATUS = { done: 1, endsFrame: 2, checksumIgnored: 4 } as const;
/** A bit of both RCTL and TCTL. */
const ENABLED = 2;
/** Other bits of RCTL. */
const RECEIVE = {
  anyUnicast: 1 << 3,
  anyMulticast: 1 << 4,
  loopback: 3 << 6,
  broadcast: 1 << 15,
  largeBuffers: 1 << 25,
  noCheck: 1 << 26,
} as const;
const ADDRESS_PAIRS = 16;

class Ring {
  constructor(
    private readonly ram: Ram,
    private readonly registers: Uint32Array,
  ) {}

  get count(): number {
    return (this.registers[ring.length] & 0xfff80) / descriptor.size;
  }

  /** How many descriptors the card owns. It owns none of a ring that makes no sense. */
  get owned(): number {
    const { count, registers } = this;
    const [head, tail] = [registers[ring.head], registers[ring.tail]];
    const isSound = head < count && tail < count && this.ram.contains(this.start, count * descriptor.size);
    return isSound ? (tail - head + count) % count : 0;
  }

  /** Moves the head past a descriptor that the card owns, and returns that one's address. */
  take(): PhysicalAddress {
    const head = this.registers[ring.head];
    this.registers[ring.head] = (head + 1) % this.count;
    return this.start + head * descriptor.size;
  }

  private get start(): number {
    return this.registers[ring.high] * 2 ** 32 + ((this.registers[ring.low] & ~15) >>> 0);
  }
}

export class Rings {
  private readonly outgoing: Ring;
  private readonly incoming: Ring;

  /** `signal` is given causes for an interrupt. */
  constructor(
    private readonly ram: Ram,
    private readonly registers: Uint32Array,
    private readonly signal: (causes: number) => void,
  ) {
    this.outgoing = new Ring(ram, registers.subarray(TDBAL));
    this.incoming = new Ring(ram, registers.subarray(RDBAL));
  }

  /** See `Card.sendNext`. */
  sendNext(wire: Wire): boolean {
    const { ram, registers, outgoing } = this;
    if (!(registers[TCTL] & ENABLED) || outgoing.owned === 0) return false;
    const at = outgoing.take();
    const command = ram.u8(at + descriptor.command);
    if (command & COMMAND.extended) unsupported("the 82545EM's extended descriptors");
    if (command & COMMAND.addChecksum) unsupported("the 82545EM's checksum offloading");
    if (registers[RCTL] & RECEIVE.loopback) unsupported("the 82545EM's loopback mode");
    wire.gather(ram, this.bufferOf(at), ram.u16(at + descriptor.length));
    if (command & COMMAND.endsFrame) wire.endFrame();
    if (command & COMMAND.reportStatus) ram.setU8(at + descriptor.status, STATUS.done);
    this.signal(
      (command & COMMAND.reportStatus ? CAUSE.sent : 0) | (outgoing.owned ? 0 : CAUSE.nothingToSend),
    );
    return true;
  }

  /** See `Card.receive`. A frame that is longer than a buffer takes several descriptors. */
  receive(frame: Uint8Array): boolean {
    const { ram, incoming } = this;
    const control = this.registers[RCTL];
    if (!(control & ENABLED) || !this.accepts(frame)) return true;
    const bytes = control & RECEIVE.noCheck ? frame : withCheck(frame);
    const bufferBytes = (control & RECEIVE.largeBuffers ? 32768 : 2048) >> ((control >> 16) & 3);
    if (incoming.owned * bufferBytes < bytes.length) return false;
    for (let done = 0; done < bytes.length; done += bufferBytes) {
      const at = incoming.take();
      const [buffer, part] = [this.bufferOf(at), bytes.subarray(done, done + bufferBytes)];
      if (buffer !== 0 && ram.contains(buffer, part.length)) ram.write(buffer, part);
      const end = done + part.length === bytes.length ? STATUS.endsFrame | STATUS.checksumIgnored : 0;
      ram.setU32(at + descriptor.length, part.length);
      ram.setU32(at + descriptor.status, STATUS.done | end);
    }
    // Two bits of RCTL say whether few buffers means a half, a quarter or an eighth of the ring.
    const hasFew = incoming.owned <= incoming.count >> (1 + ((control >> 8) & 3));
    this.signal(CAUSE.received | (hasFew ? CAUSE.fewBuffers : 0));
    return true;
  }

  private accepts(frame: Uint8Array): boolean {
    const { registers } = this;
    if (isBroadcast(frame) && registers[RCTL] & RECEIVE.broadcast) return true;
    if (registers[RCTL] & (isMulticast(frame) ? RECEIVE.anyMulticast : RECEIVE.anyUnicast)) return true;
    for (let low = RAL; low < RAL + 2 * ADDRESS_PAIRS; low += 2)
      if (registers[low + 1] & ADDRESS_VALID && isFor(frame, registers[low], registers[low + 1])) return true;
    return false;
  }

  private bufferOf(at: PhysicalAddress): number {
    return this.ram.u32(at + descriptor.buffer + 4) * 2 ** 32 + this.ram.u32(at + descriptor.buffer);
  }
}
