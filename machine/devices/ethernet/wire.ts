// The cable from an Ethernet card to the peer. Frames go out at once, and replies come back after a fixed delay.
import { type Alarm, type Clock, CYCLES_PER_MILLISECOND } from "../../pc/clock.ts";
import type { Ram } from "../../ram.ts";
import { crc32 } from "../crc32.ts";

/** The bytes of a frame, without the check that ends it. */
const FRAME_BYTES = { least: 60, most: 1514 } as const;
const DELAY = CYCLES_PER_MILLISECOND / 10;
/** How many replies may be on their way or waiting for room. Later ones are lost. */
const MOST_WAITING = 64;
/** A card does this many descriptors at a time, so that a huge ring cannot hold up the machine. */
const BURST = 64;

export interface Card {
  /** Does the next transmit descriptor. Returns false if there is none. */
  sendNext(): boolean;
  /** Stores a frame or discards it. Returns false if the frame must wait for room in the ring. */
  receive(frame: Uint8Array): boolean;
}

/** Whoever is at the other end. */
export interface Station {
  /** It must not keep `frame`, whose bytes are used again. */
  answer(frame: Uint8Array): Uint8Array | undefined;
}

export class Wire {
  private readonly outgoing = new Uint8Array(FRAME_BYTES.most);
  /** The bytes gathered so far. A frame that has grown too long for `outgoing` is never sent. */
  private gathered = 0;
  private replies: { readonly due: number; readonly frame: Uint8Array }[] = [];
  private readonly arrival: Alarm;
  private readonly nextBurst: Alarm;

  constructor(
    private readonly clock: Clock,
    private readonly card: Card,
    private readonly peer: Station,
  ) {
    this.arrival = clock.alarm(() => this.deliver());
    this.nextBurst = clock.alarm(() => this.transmit());
  }

  /** Has the card send all that it can. */
  transmit(): void {
    for (let done = 0; done < BURST; done++) if (!this.card.sendNext()) return;
    this.nextBurst.setAfter(DELAY);
  }

  /** Adds a buffer to the frame that is being sent. A buffer outside RAM spoils the frame. */
  gather(ram: Ram, address: number, length: number): void {
    if (length === 0) return;
    const fits = this.gathered + length <= FRAME_BYTES.most && ram.contains(address, length);
    if (fits) this.outgoing.set(ram.read(address, length), this.gathered);
    this.gathered = fits ? this.gathered + length : Infinity;
  }

  endFrame(): void {
    const { gathered, outgoing, replies } = this;
    this.gathered = 0;
    const reply = gathered <= outgoing.length && this.peer.answer(outgoing.subarray(0, gathered));
    if (!reply || replies.length === MOST_WAITING) return;
    const frame = new Uint8Array(Math.max(reply.length, FRAME_BYTES.least));
    frame.set(reply);
    replies.push({ due: this.clock.now + DELAY, frame });
    if (this.arrival.time === Infinity) this.arrival.setAfter(DELAY);
  }

  /** Offers the card the replies that have arrived, in order. A card calls it when its ring may have room again. */
  deliver(): void {
    const { replies, card } = this;
    const { now } = this.clock;
    while (replies.length > 0 && replies[0].due <= now && card.receive(replies[0].frame)) replies.shift();
    const next = replies.find(({ due }) => due > now);
    if (next) this.arrival.set(next.due);
  }

  /** For a card that is reset. */
  clear(): void {
    this.gathered = 0;
    this.replies = [];
  }
}

export function withCheck(frame: Uint8Array): Uint8Array {
  const whole = new Uint8Array(frame.length + 4);
  whole.set(frame);
  whole.set(crc32(frame), frame.length);
  return whole;
}

export function isBroadcast(frame: Uint8Array): boolean {
  return frame.subarray(0, 6).every((byte) => byte === 0xff);
}

export function isMulticast(frame: Uint8Array): boolean {
  return (frame[0] & 1) !== 0;
}

/** Whether a frame is for the address that a card keeps in two registers, with its first byte lowest. */
export function isFor(frame: Uint8Array, low: number, high: number): boolean {
  return frame
    .subarray(0, 6)
    .every((byte, at) => byte === (((at < 4 ? low : high) >>> (8 * (at % 4))) & 0xff));
}
